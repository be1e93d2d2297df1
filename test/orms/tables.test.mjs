import { declaring, places } from './drivers.mjs';
import { filesOf, runSuite } from './suite.mjs';

test.each(places)('the tables pass the shared suite on $name through $driver', (place) =>
  runSuite(place, {
    runner: place.runner,
    files: { ...filesOf('tables'), 'package.json': declaring(place.driver) },
    env: { DRIVER: place.driver },
  }),
);
