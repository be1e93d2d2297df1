// Where a model and its table give a column different types.
import { types } from 'node:util';
import { dateOf, textOf } from '../../database/catalogue/check/values';
import type { ColumnType } from '../column-type';

const formats: Partial<Record<ColumnType['kind'], RegExp>> = {
  boolean: /^(true|false|[01tf])$/i,
  uuid: /^[\da-f]{8}(-?[\da-f]{4}){3}-?[\da-f]{12}$/i,
  time: /^\d\d:\d\d/,
  inet: /^[\d.]+$|:/,
  cidr: /^[\d./]+$|:/,
  macaddr: /^([\da-f]{2}[:-]?){6}$/i,
  interval: /^\d+( *[a-z]{3}|:|$)/,
};

function isJson(text: string): boolean {
  try {
    return JSON.parse(text) !== undefined;
  } catch {
    return false;
  }
}

/** Whether the table stores the value that an attribute of the model's type sends it. */
export function tableTakes(table: ColumnType, model: ColumnType, value: unknown): boolean {
  const text = model.kind === 'json' ? JSON.stringify(value) : textOf(value);
  switch (table.kind) {
    case 'text':
    case 'binary':
      return types.isDate(value) || [...text].length <= table.maxLength;
    case 'number': {
      const number = types.isDate(value) || text === '' ? NaN : Number(value);
      return number >= table.min && number <= table.max && (table.scale !== 0 || number % 1 === 0);
    }
    case 'choice':
      return table.values.includes(text);
    case 'timestamp':
    case 'day':
      return typeof value !== 'number' && !Number.isNaN(dateOf(value).getTime());
    case 'json':
      return isJson(text);
    case 'array': {
      const item = model.kind === 'array' ? model.of : model;
      return Array.isArray(value) && value.every((each) => tableTakes(table.of, item, each));
    }
    default:
      return formats[table.kind]?.test(text) ?? true;
  }
}

/** The type whose values suit both. Where the two have nothing in common, the table's. */
export function narrowed(model: ColumnType, table: ColumnType): ColumnType {
  if (model.kind === 'number' && table.kind === 'number') {
    const scales = [model.scale, table.scale].filter((scale) => scale !== undefined);
    const scale = scales.length > 0 ? Math.min(...scales) : undefined;
    const [min, max] = [Math.max(model.min, table.min), Math.min(model.max, table.max)];
    return { kind: 'number', min, max, scale };
  }
  if ('maxLength' in model && 'maxLength' in table) {
    return { ...model, maxLength: Math.min(model.maxLength, table.maxLength) };
  }
  if (model.kind === 'array' && table.kind === 'array') {
    return { kind: 'array', of: narrowed(model.of, table.of) };
  }
  const isOwn = model.kind === 'choice' || model.kind === 'boolean' || 'maxLength' in table;
  return isOwn ? model : table;
}
