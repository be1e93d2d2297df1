import { FactoryError } from '../../support/factory-error';

/** Stops a run before any test. Its message is a whole report, which frames would only bury. */
export class SuiteError extends FactoryError {
  constructor(report: string) {
    super(report);
    this.stack = report;
  }
}
