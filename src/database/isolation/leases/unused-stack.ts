const SEQUELIZE_QUERY = /[\\/]sequelize[\\/]lib[\\/]dialects[\\/]sqlite[\\/]query\.js$/;

/**
 * On SQLite, Sequelize formats a stack for each answer, in case it is an error. Under a runner that
 * means reading source maps, and costs as much as the statement. While `deliver` hands over an
 * answer that is no error, that one stack is left blank.
 */
export function withoutUnusedStack(deliver: () => void): void {
  const format = Error.prepareStackTrace;
  if (!format) return deliver();
  Error.prepareStackTrace = (error, sites) =>
    error.message === '' && SEQUELIZE_QUERY.test(sites[0]?.getFileName() ?? '')
      ? ''
      : format(error, sites);
  try {
    deliver();
  } finally {
    Error.prepareStackTrace = format;
  }
}
