/** The arguments for Node that generate a project's client. */
export const GENERATE = ['node_modules/prisma/build/index.js', 'generate'];

/** With these variables, Prisma's command downloads no engine and asks for no update. */
export const OFFLINE = { PRISMA_SCHEMA_ENGINE_BINARY: '/bin/false', CHECKPOINT_DISABLE: '1' };
