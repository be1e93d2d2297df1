import { columnType, count, namedType, type ColumnType } from '../../../derive/column-type';

interface DataType {
  key?: string;
  values?: readonly unknown[];
  type?: unknown;
  returnType?: unknown;
  options?: Record<string, unknown>;
}

/** Reads an attribute's `type`: one of `DataTypes`, a custom type or SQL text. */
export function attributeType(dataType: unknown): ColumnType {
  if (typeof dataType === 'string') return columnType(dataType);
  const { key = '', options = {}, values, type, returnType } = dataType as DataType;
  switch (key) {
    case 'VIRTUAL':
      return attributeType(returnType ?? 'TEXT');
    case 'ENUM':
      return { kind: 'choice', values: values?.flat() ?? [] };
    case 'ARRAY':
      return { kind: 'array', of: attributeType(type) };
    case 'RANGE':
      return { kind: 'range', of: attributeType(options.subtype) };
    case 'GEOMETRY':
    case 'GEOGRAPHY':
      return { kind: 'geometry', shape: String(type ?? 'POINT').toUpperCase() };
    case 'DATE':
      return { kind: 'timestamp' };
    case 'DATEONLY':
      return { kind: 'day' };
  }
  const short = /^(STRING|CHAR)$/.test(key) || /^tiny$/i.test(String(options.length));
  const size = {
    length: count(options.precision ?? options.length) ?? (short ? 255 : undefined),
    scale: count(options.scale ?? options.decimals),
    unsigned: Boolean(options.unsigned || options.zerofill),
  };
  return namedType(key.split(' ')[0].toUpperCase(), size) ?? columnType(String(dataType));
}

/** An attribute's type in SQL. MySQL's `ENUM` cannot spell itself outside a query. */
export function typeText(dataType: unknown): string {
  const type = attributeType(dataType);
  if (type.kind === 'choice') return `ENUM(${type.values.join(', ')})`;
  try {
    return String(dataType);
  } catch {
    return String((dataType as DataType).key);
  }
}
