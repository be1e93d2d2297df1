// How an attribute is compared with a value that is no condition of the ORM's.
import { isDeepStrictEqual } from 'node:util';
import type { Filter } from '../../src/factory/model-records';
import type { StoredModel } from '../../src/factory/records';
import { isPlainObject } from '../../src/factory/values';
import { attributesOf, holdsText } from './attributes';

const STRUCTURED = ['json', 'array', 'hstore', 'range', 'geometry', 'interval', 'literal'];

/** Rid of its classes and realm, and with each bigint as the text that another driver would give. */
function asData(value: unknown): unknown {
  const text = JSON.stringify(value, (_key, part) => (typeof part === 'bigint' ? `${part}` : part));
  return JSON.parse(text ?? 'null');
}

/** SQLite's drivers give JSON as its text. */
function parsed(value: unknown): unknown {
  try {
    return typeof value === 'string' ? JSON.parse(value) : value;
  } catch {
    return value;
  }
}

/** The rows whose attribute equals the value. Nothing where the column cannot hold such a value. */
export function equalityOf(model: StoredModel, name: string, value: unknown): Filter | undefined {
  if (value === null) return { where: { [name]: null } };
  const attribute = attributesOf(model)[name];
  const { kind } = attribute.type;
  const isData = Array.isArray(value) || isPlainObject(value);
  const isOpaque = (kind === 'text' && !holdsText(attribute)) || model.records.holdsData?.(name);
  const isList = kind === 'choice' && /^set/i.test(attribute.typeText);
  if (
    kind === 'json' ||
    kind === 'array' ||
    (isData && (STRUCTURED.includes(kind) || isOpaque || isList))
  ) {
    const wanted = asData(value);
    const isWanted = (stored: unknown): boolean => isDeepStrictEqual(asData(stored), wanted);
    return {
      test: (row) =>
        isWanted(model.get(row, name)) || (isData && isWanted(parsed(model.get(row, name)))),
    };
  }
  if (isData) return undefined;
  // The ORM turns it into what the column holds.
  if (model.records.holdsData?.(name)) return { where: { [name]: value } };
  // MySQL would read any text as a number, so that 0 equals every word.
  const isWord = typeof value === 'string' && Number.isNaN(Number(value.trim() || NaN));
  if (kind === 'number' && isWord && !/money/i.test(attribute.typeText)) return undefined;
  const isNumber = ['number', 'bigint', 'boolean'].includes(typeof value);
  return { where: { [name]: isNumber && holdsText(attribute) ? String(value) : value } };
}
