import type { Dependency, Row } from '../rollback/engine';

interface Facts {
  /** Whether any constraint can be deferred. */
  deferrable: boolean;
  /** The constraints that start out deferred, as a list for `SET CONSTRAINTS`. */
  deferred: string | null;
  /** The user's functions that may write. */
  writers: string[];
  sequences: { oid: number; name: string }[];
}

const facts = `SELECT json_build_object(
  'deferrable', EXISTS (SELECT FROM pg_constraint WHERE condeferrable),
  'deferred', (SELECT string_agg(DISTINCT format('%s.%I', connamespace::regnamespace, conname), ', ')
    FROM pg_constraint WHERE condeferred),
  'writers', ARRAY(SELECT DISTINCT lower(proname) FROM pg_proc
    WHERE oid >= 16384 AND provolatile = 'v' AND prorettype <> 'trigger'::regtype
      AND prolang NOT IN (SELECT oid FROM pg_language WHERE lanname IN ('c', 'internal'))),
  'sequences', ARRAY(
    SELECT json_build_object('oid', seqrelid::int8, 'name', format('%s.%I', relnamespace::regnamespace, relname))
    FROM pg_sequence JOIN pg_class ON pg_class.oid = seqrelid
    WHERE relpersistence <> 't' AND has_schema_privilege(relnamespace, 'USAGE')
      AND has_sequence_privilege(seqrelid, 'SELECT') AND has_sequence_privilege(seqrelid, 'UPDATE'))
)::text AS facts`;

const dependencies = `
  SELECT 'key' AS kind, lower(child.relname) AS name, lower(parent.relname) AS parent
    FROM pg_constraint JOIN pg_class child ON child.oid = conrelid JOIN pg_class parent ON parent.oid = confrelid
  UNION SELECT 'trigger', lower(relname), NULL
    FROM pg_trigger JOIN pg_class ON pg_class.oid = tgrelid WHERE NOT tgisinternal
  UNION SELECT 'view', lower(relname), NULL FROM pg_class
    WHERE oid >= 16384 AND relkind IN ('r', 'v', 'p') AND (relhasrules OR relhassubclass OR relispartition OR relrowsecurity)
  UNION SELECT 'view', lower(proname), NULL FROM pg_proc
    WHERE oid >= 16384 AND prolang NOT IN (SELECT oid FROM pg_language WHERE lanname IN ('c', 'internal'))`;

/** What we need to know of the schema, read once and again after it changes. */
export class SchemaFacts {
  known: Facts | undefined;
  private changed = false;

  constructor(private readonly select: (sql: string) => Promise<Row[]>) {}

  async read(): Promise<Facts> {
    return (this.known ??= JSON.parse((await this.select(facts))[0].facts as string) as Facts);
  }

  noteChange(): void {
    this.changed = true;
    this.known = undefined;
  }

  noteRollback(): void {
    if (this.changed) this.known = undefined;
  }

  async dependencies(): Promise<Dependency[]> {
    return (await this.select(dependencies)) as never;
  }
}
