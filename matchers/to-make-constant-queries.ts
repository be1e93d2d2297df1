import { onStatement } from '../src/database/statements';
import { applicationLine, whileTracing, type Trace } from '../src/debug/application-line';
import { templateOf, type Statement } from '../src/debug/sql-text';
import { isModelSubject } from '../src/factory/records';
import { probe } from '../src/scope/probe';
import { verdict, type MatcherResult } from './support/matcher';
import { MatcherError } from './support/matcher-error';
import { plural, printList, printStatement } from './support/print';
import { asAction, wrongKind } from './support/subjects';

const MATCHER = 'toMakeConstantQueries';
const [FEW, MANY] = [2, 5];

interface Sent {
  statement: Statement;
  trace: Trace | undefined;
}

async function sentBy(action: () => unknown, here?: () => Trace): Promise<Sent[]> {
  const sent: Sent[] = [];
  const stop = onStatement((statement) => sent.push({ statement, trace: here?.() }));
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
  const byTemplate = new Map<string, { before: Sent[]; after: Sent[] }>();
  const note = (sent: Sent, when: 'before' | 'after'): void => {
    const template = templateOf(sent.statement);
    if (!byTemplate.has(template)) byTemplate.set(template, { before: [], after: [] });
    byTemplate.get(template)![when].push(sent);
  };
  for (const sent of many) note(sent, 'after');
  for (const sent of few) note(sent, 'before');
  const changed = [...byTemplate]
    .map(([template, { before, after }]) => ({
      template,
      before,
      after,
      growth: after.length - before.length,
    }))
    .filter(({ growth }) => growth !== 0)
    .sort((one, other) => other.growth - one.growth);
  return printList(
    changed,
    ({ template, before, after }) => {
      const line = busiestLine(after);
      const head = `${before.length}, then ${after.length} times${line ? `, from ${line}` : ''}:`;
      return `${head}\n  ${printStatement(template)}`;
    },
    3,
  );
}

export async function toMakeConstantQueries(
  subject: unknown,
  populate: unknown,
): Promise<MatcherResult> {
  const action = asAction(MATCHER, subject);
  if (typeof populate !== 'function' || isModelSubject(populate)) {
    const needs = "a function that makes so many rows, as in (count) => createList('post', count)";
    throw wrongKind(MATCHER, needs, populate);
  }
  const after = (size: number, measure: () => Promise<Sent[]>): Promise<Sent[]> =>
    probe(`${MATCHER} ${size}`, async () => {
      if ((await sentBy(() => populate(size))).length > 0) return measure();
      throw new MatcherError(
        `${MATCHER} cannot tell: populate(${size}) sent no statement. It has to save the rows, and ` +
          "return its promise, as in (count) => createList('post', count).",
      );
    });

  const few = await after(FEW, () => sentBy(action));
  const many = await after(MANY, () => whileTracing((here) => sentBy(action, here)));

  if (few.length + many.length === 0) {
    throw new MatcherError(
      `${MATCHER} cannot tell: the function sent no statement in this process. Does it return its ` +
        'promise? If it is meant to send none, write toMakeQueries(0).',
    );
  }

  const pass = few.length === many.length;
  return verdict(pass, 'the function', 'make a constant number of queries', () => [
    `It made ${plural(few.length, 'query', 'queries')} after populate(${FEW}), and ${many.length} after populate(${MANY}).`,
    ...(pass ? [] : differences(few, many)),
    ...(many.length < few.length ? ['If it fills a cache, call it once beforehand.'] : []),
  ]);
}
