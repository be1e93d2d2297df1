// What a failed test's report gets: its records, and its servers' last statements and output.
import type { TestInfo } from '@playwright/test';
import { onStatement } from '../../src/database/statements';
import { printStatement } from '../../src/debug/failure-lines';
import type { Statement } from '../../src/debug/sql-text';
import { currentSession } from '../../src/project/session';
import type { Servers } from './servers';

const KEPT_STATEMENTS = 20;

interface Report {
  attach(failureLines: string): Promise<void>;
  end(): void;
}

export function startReport(info: TestInfo, servers: Servers): Report {
  const statements: Statement[] = [];
  let count = 0;
  const end = onStatement(({ isChilds, ...statement }) => {
    if (!isChilds) return;
    count += 1;
    if (statements.push(statement) > KEPT_STATEMENTS) statements.shift();
  });
  servers.takeOutput();

  async function attach(failureLines: string): Promise<void> {
    if (currentSession()?.plan?.explainFailures === false) return;
    const earlier = count > statements.length ? [`-- ${count - statements.length} earlier`] : [];
    const last = statements.map((statement) => printStatement(statement).trim());
    const texts = {
      'records and statements': failureLines,
      "server's last statements": [...earlier, ...last].join('\n'),
      "server's output": servers.takeOutput(),
    };
    for (const [name, text] of Object.entries(texts)) {
      if (text.trim()) await info.attach(name, { body: text.trim(), contentType: 'text/plain' });
    }
  }
  return { attach, end };
}
