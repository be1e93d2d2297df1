// The test with real commits under `databaseIds: 'keep'`, which spares MySQL and MariaDB all DDL.
import { application } from './commit.mjs';
import { onCopies } from './copies.mjs';
import { asOrdinaryUser, oneOfEach } from './ordinary-user.mjs';
import { interleaved } from './turns.mjs';

function measureKeeping(places) {
  const define = (connect) =>
    places.map((place) => application(connect(place, 'fj_bench_keep'), place, 'plain'));
  const measure = async (apps) => {
    const rows = [];
    for (const [at, app] of apps.entries()) {
      const test = () => app.test({ keepsIds: true });
      const times = await interleaved(40, { ours: [test, true], theirs: [test, false] });
      const work = `A test with real commits and \`databaseIds: 'keep'\` (${places[at].name})`;
      rows.push({ work, beside: 'the rollback', ...times, unit: 'ms', atMost: 2.5 });
    }
    return rows;
  };
  return onCopies(define, measure, { databaseIds: 'keep' });
}

const places = oneOfEach.filter(({ dialect }) => /mysql|mariadb/.test(dialect));

export default () => (places.length > 0 ? asOrdinaryUser(places, measureKeeping) : []);
