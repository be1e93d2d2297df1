export const asyncMatcherNames = [
  'toBeValidFactory',
  'toRequire',
  'toRequireUnique',
  'toHaveDeleteRule',
  'toBeValidRecord',
  'toHaveValidationError',
  'toBePersisted',
  'toBeSoftDeleted',
  'toHaveRow',
  'toHaveRowCount',
  'toChangeCount',
  'toChangeAttribute',
  'toMakeQueries',
  'toMakeConstantQueries',
] as const;

/** Known without loading a matcher, so that a runner can be given stand-ins that load on use. */
export const matcherNames = [
  ...asyncMatcherNames,
  'toBeSameRecord',
  'toContainRecord',
  'toMatchRecords',
] as const;

export type MatcherName = (typeof matcherNames)[number];
