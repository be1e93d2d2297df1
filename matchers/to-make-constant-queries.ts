import { onStatement } from '../src/database/statements';
import { applicationLine, whileTracing, type Trace } from '../src/debug/application-line';
import { abridged, templateOf } from '../src/debug/sql-text';
import { probe } from '../src/scope/probe';
import { isModel } from '../src/sequelize/records/identity';
import { verdict, type MatcherResult } from './support/matcher';
import { plural, printList, shorten } from './support/print';
import { asAction, wrongKind } from './support/subjects';

const MATCHER = 'toMakeConstantQueries';
const [FEW, MANY] = [2, 5];

interface Sent {
  template: string;
  trace: Trace | undefined;
}

async function sentBy(action: () => unknown, here?: () => Trace): Promise<Sent[]> {
  const sent: Sent[] = [];
  const stop = onStatement((statement) =>
    sent.push({ template: templateOf(statement), trace: here?.() }),
  );
  try {
    await action();
  } finally {
    stop();
  }
  return sent;
}

/** One statement may come from several lines. That which sent it most often is the one to mend. */
function busiestLine(sent: Sent[]): string | undefined {
  const counts = new Map<string | undefined, number>();
  for (const { trace } of sent) {
    const line = applicationLine(trace);
    counts.set(line, (counts.get(line) ?? 0) + 1);
  }
  return [...counts].sort(([, one], [, other]) => other - one)[0]?.[0];
}

function differences(few: Sent[], many: Sent[]): string[] {
  const changed = [...new Set([...many, ...few].map(({ template }) => template))]
    .map((template) => {
      const [before, after] = [few, many].map((all) =>
        all.filter((one) => one.template === template),
      );
      return { template, before, after, growth: after.length - before.length };
    })
    .filter(({ growth }) => growth !== 0)
    .sort((one, other) => other.growth - one.growth);
  return printList(
    changed,
    ({ template, before, after }) => {
      const line = busiestLine(after);
      const head = `${before.length}, then ${after.length} times${line ? `, from ${line}` : ''}:`;
      return `${head}\n  ${shorten(abridged(template), 200)}`;
    },
    3,
  );
}

export async function toMakeConstantQueries(
  subject: unknown,
  populate: unknown,
): Promise<MatcherResult> {
  const action = asAction(MATCHER, subject);
  if (typeof populate !== 'function' || isModel(populate)) {
    const needs = "a function that makes so many rows, as in (count) => createList('post', count)";
    throw wrongKind(MATCHER, needs, populate);
  }
  const after = (size: number, measure: () => Promise<Sent[]>): Promise<Sent[]> =>
    probe(`${MATCHER} ${size}`, async () => (await populate(size), measure()));

  const few = await after(FEW, () => sentBy(action));
  const many = await after(MANY, () => whileTracing((here) => sentBy(action, here)));

  const pass = few.length === many.length;
  const details = [
    `It made ${plural(few.length, 'query', 'queries')} after populate(${FEW}), and ${many.length} after populate(${MANY}).`,
    ...(pass ? [] : differences(few, many)),
  ];
  if (many.length < few.length) details.push('If it fills a cache, call it once beforehand.');
  return verdict(pass, 'the function', 'make a constant number of queries', details);
}
