// ESLint holds the direction of imports between folders. This holds that no circle forms, be it
// through a type or a lazy `require`.
module.exports = {
  forbidden: [{ name: 'no-circles', severity: 'error', from: {}, to: { circular: true } }],
  options: {
    includeOnly: '^(src|environment|matchers)/',
    tsPreCompilationDeps: true,
    skipAnalysisNotInRules: true,
  },
};
