import type { AdminConnection } from '../../drivers/admin-connection';
import { OTHER_SESSIONS } from './contents';

/** So many times, a short statement of a pool that outlives the test gets to end by itself. */
const PATIENCE = 10;

export const SESSIONS_AT_WORK = `${OTHER_SESSIONS} AND state NOT IN ('idle', 'starting')`;

/** Ends the sessions that are not idle: an open transaction holds locks, and might still commit. */
export async function endWork(connection: AdminConnection): Promise<void> {
  for (let tries = 0; ; tries++) {
    const action = tries < PATIENCE ? 'pid' : 'pg_terminate_backend(pid)';
    if ((await connection.query(`SELECT ${action} FROM ${SESSIONS_AT_WORK}`)).length === 0) return;
    await connection.query('SELECT pg_sleep(0.005)');
  }
}
