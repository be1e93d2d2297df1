import { FactoryError } from '../../src/support/factory-error';

/** A matcher was misused or can give no answer. It is thrown, so `.not` cannot turn it to a pass. */
export class MatcherError extends FactoryError {}
