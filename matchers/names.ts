export const asyncMatcherNames = [
  'toBeValidFactory',
  'toRequire',
  'toRequireUnique',
  'toHaveDeleteRule',
  'toBeValidRecord',
  'toHaveValidationError',
  'toBePersisted',
  'toChangeCount',
  'toChangeAttribute',
  'toMakeQueries',
] as const;

/** Known without loading a matcher, so that a runner can be given stand-ins that load on use. */
export const matcherNames = [
  ...asyncMatcherNames,
  'toBeSameRecord',
  'toContainRecord',
  'toMatchRecords',
] as const;

export type MatcherName = (typeof matcherNames)[number];
