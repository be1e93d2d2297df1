import type { Results } from './runner';

interface Report {
  numPassedTests: number;
  testResults: {
    name: string;
    status: string;
    message: string;
    assertionResults: { fullName: string; status: string; failureMessages: string[] }[];
  }[];
}

/** Reads Jest's JSON report, which Vitest writes too. */
export function resultsInJson(report: unknown): Results {
  const { numPassedTests, testResults } = report as Report;
  const failures = testResults.flatMap(({ name, status, message, assertionResults }) => {
    const failed = assertionResults
      .filter((test) => test.status === 'failed')
      .map((test) => ({ name: test.fullName, message: test.failureMessages.join('\n') }));
    return failed.length === 0 && status === 'failed' ? [{ name, message }] : failed;
  });
  return { count: numPassedTests, failures };
}
