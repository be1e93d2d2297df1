/** SQL that raises the error which a real transaction would, if PostgreSQL has one for this. */
export function refusal(reason: string, verb: string): string | undefined {
  const [code, message] =
    {
      aborted: [
        '25P02',
        'current transaction is aborted, commands ignored until end of transaction block',
      ],
      readOnly: ['25006', `cannot execute ${verb.toUpperCase()} in a read-only transaction`],
      noTransaction: verb === 'savepoint' && [
        '25P01',
        'SAVEPOINT can only be used in transaction blocks',
      ],
    }[reason] || [];
  return code && `DO $$ BEGIN RAISE USING ERRCODE = '${code}', MESSAGE = '${message}'; END $$`;
}
