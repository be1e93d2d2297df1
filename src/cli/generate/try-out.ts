// Defines each factory from the very text that will be written, and creates records with it.
import { association, sequence } from '../../api/attributes';
import { create } from '../../api/helpers';
import type { LintSettings } from '../../config/config';
import { chainOf, listFactories } from '../../factory';
import { addFactory } from '../../factory/definition/define';
import { definitionsChanged, registry } from '../../factory/definition/registry';
import { accountOf, objectionsIn } from '../../lint/failure';
import { lintProject } from '../../lint/lint-project';
import type { Finding } from '../../lint/report';
import { Trials } from '../../lint/trials';
import { whollyDerived, type Draft } from './draft';
import { definitionLines, type FactorySource } from './factory-text';

/** A fixed value that a second record cannot have shows only then. */
const RECORDS = 3;
const trials = new Trials(10_000);

function undefine(name: string): void {
  registry.factories.delete(name);
  definitionsChanged();
}

function define({ name, model }: FactorySource, draft: Draft): void {
  const body = `return {\n${definitionLines(draft).join('\n')}\n};`;
  const definition = new Function('association', 'sequence', body)(association, sequence) as object;
  undefine(name);
  addFactory('', name, { ...definition, model: model.model });
}

const sentences = ({ message, fix }: Pick<Finding, 'message' | 'fix'>): string =>
  [message, fix].filter(Boolean).join('\n');

function obstacleOf(error: Error, { model }: FactorySource): string {
  const chain = chainOf(error);
  const [objection] = objectionsIn(error.cause ?? error) ?? [];
  if (objection && !chain?.includes(' > ')) {
    const { path, message } = objection;
    const subject = path in model.attributes ? `${model.name}.${path}` : model.name;
    return `${subject} refuses the values below: ${message}`;
  }
  // The lines to paste are the ones below.
  const reason = sentences(accountOf(error, 'its')).replace(
    / (Put this in|Add to factory)[^]*/,
    '',
  );
  return chain?.includes(' > ') ? `${reason}\nin ${chain}` : reason;
}

/** What would stop a run, of all that lint says of these factories. */
async function objections(only: string[], settings: LintSettings | false): Promise<Finding[]> {
  if (settings === false || only.length === 0) return [];
  const advice = settings.advice === 'error' ? 'error' : 'off';
  const report = await lintProject({ ...settings, only, except: [], advice });
  return [...report.failures, ...report.advice.filter(({ factory }) => factory)];
}

async function obstacleTo(
  source: FactorySource,
  count: number,
  settings: LintSettings | false,
): Promise<string | undefined> {
  try {
    await trials.run(source.name, async () => {
      for (let made = 0; made < count; made++) await create(source.name as never);
    });
  } catch (error) {
    return obstacleOf(
      Object(error).message === undefined ? new Error(String(error)) : (error as Error),
      source,
    );
  }
  const isPlain = settings && settings.advice !== 'error' && !settings.strategy;
  const [finding] = isPlain ? [] : await objections([source.name], settings);
  return finding && sentences(finding);
}

async function settle(
  source: FactorySource,
  drafts: Draft[],
  settings: LintSettings | false,
): Promise<void> {
  for (const draft of drafts) {
    define(source, draft);
    source.obstacle = await obstacleTo(source, draft === drafts.at(-1) ? 1 : RECORDS, settings);
    if (source.obstacle) continue;
    source.draft = draft;
    return;
  }
  undefine(source.name);
}

/** Gives each source a draft that works, or else an obstacle. Parents have to come first. */
export async function tryOut(
  sources: FactorySource[],
  settings: LintSettings | false,
): Promise<void> {
  const written = listFactories().map(({ name }) => name);
  const before = (await objections(written, settings)).map(({ label }) => label);
  for (const source of sources) {
    await settle(source, [source.draft, whollyDerived(source.draft)], settings);
  }
  const working = sources.filter(({ obstacle }) => !obstacle);
  const after = await objections([...written, ...working.map(({ name }) => name)], settings);
  if (after.every(({ label }) => before.includes(label))) return;
  // One of them has spoilt another factory, which got on with its derived records.
  for (const source of working) define(source, whollyDerived(source.draft));
  for (const source of working) await settle(source, [whollyDerived(source.draft)], settings);
}
