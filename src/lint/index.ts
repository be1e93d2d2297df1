import type { LintSettings } from '../config/config';
import { validateConfig } from '../config/validate';
import { listFactories } from '../factory';
import { isPlainObject } from '../factory/values';
import { FactoryError } from '../support/factory-error';
import { lintProject, savesRecords } from './lint-project';
import { formatReport, lintFailed, type LintReport } from './report';
import { refuseWithoutRollback, withRollback } from './rollback';

/**
 * What `lint` rejects with. Its message is the whole report, and `report` has the same as data.
 *
 * @example
 * await expect(lint({ only: ['broken'] })).rejects.toThrow(InvalidFactoryError);
 */
export class InvalidFactoryError extends FactoryError {
  constructor(
    message: string,
    readonly report: LintReport,
  ) {
    super(message);
  }
}

type LintOptions = LintSettings & { verbose?: boolean };

/**
 * Creates every written factory, and each written trait singly, and rolls each back. Rejects with
 * one `InvalidFactoryError` for all that fail, and prints advice as a warning. The options are
 * those of the `lint` config key, and `verbose`, which adds each failure's stack.
 *
 * @example
 * await lint({ only: ['user', 'post'], traits: false });
 */
export function lint(options?: LintOptions): Promise<void>;
export async function lint(options: LintOptions = {}, more?: unknown): Promise<void> {
  if (!isPlainObject(options as unknown) || more !== undefined) {
    throw new FactoryError("lint() takes only an object of options, such as { only: ['user'] }.");
  }
  const { verbose, ...settings } = options;
  validateConfig({ lint: settings }, 'the call of lint()');
  // Listing them also brings to light the clients of their models.
  if (listFactories().length === 0) {
    throw new FactoryError(
      'There are no factories to lint. In a script, call loadFactories() first.',
    );
  }
  if (savesRecords(settings)) refuseWithoutRollback();
  const report = await withRollback(() => lintProject(settings));
  const text = formatReport(report, { root: process.cwd(), verbose });
  if (lintFailed(report, settings)) throw new InvalidFactoryError(text, report);
  if (report.advice.length > 0 || report.notTried) console.warn(text);
}
