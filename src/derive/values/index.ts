import type { ColumnType } from '../column-type';
import { listed, mapped, type Family } from '../series';
import { dayFamilies, timeFamilies, timestampFamilies } from './dates';
import { cidr, ipv4, ipv6, macAddress, uuids } from './formats';
import { geometries } from './geometry';
import { numberFamilies } from './numbers';
import type { Subject } from './subject';
import { textFamilies } from './texts';

/** A listed value as the column would hold it: `isIn: [['1', '2']]` may guard a number. */
export function asType(type: ColumnType, value: unknown): unknown {
  if (type.kind === 'text') return String(value);
  if (type.kind === 'boolean') return ['true', '1'].includes(String(value));
  return type.kind === 'number' && String(Number(value)) === value ? Number(value) : value;
}

export function familiesOf(type: ColumnType, subject: Subject): Family[] {
  const choices = subject.rules.choices?.filter((value) => value !== null && value !== undefined);
  if (choices && type.kind !== 'array' && type.kind !== 'choice') {
    return [listed(choices.map((value) => asType(type, value)))];
  }
  switch (type.kind) {
    case 'text':
      return textFamilies(subject, type.maxLength);
    case 'binary':
      return mapped(textFamilies(subject, type.maxLength), (text: string) => Buffer.from(text));
    case 'number': {
      // For validators that see the number as text, such as a regular expression.
      const spelled = mapped(textFamilies(subject, Infinity), (text) => asType(type, text));
      return [...numberFamilies(subject, type), ...spelled];
    }
    case 'choice':
      return [listed(type.values)];
    case 'boolean':
      return [listed([false, true])];
    case 'timestamp':
      return timestampFamilies(subject);
    case 'day':
      return dayFamilies(subject);
    case 'time':
      return timeFamilies(subject);
    case 'interval':
      return [{ at: (index) => `${index + 1} minutes` }];
    case 'uuid':
      return [uuids(subject)];
    case 'inet':
      return [ipv4, ipv6];
    case 'cidr':
      return [cidr];
    case 'macaddr':
      return [macAddress];
    case 'literal':
      return [type];
    case 'geometry':
      return [geometries(type.shape)];
    case 'json':
    case 'hstore': {
      const objects = { at: (index: number) => (index === 0 ? {} : { n: String(index) }) };
      return type.kind === 'json' ? [objects, ...textFamilies(subject, Infinity)] : [objects];
    }
    case 'array': {
      const empty = { at: (index: number) => (index === 0 ? [] : undefined) };
      const single = mapped(familiesOf(type.of, subject), (value) => [value]);
      // An ORM may cast an empty array of an enum to the enum itself, which PostgreSQL refuses.
      return type.of.kind === 'choice' ? single : [empty, ...single];
    }
    case 'range': {
      // Side by side, so that an exclusion constraint is met too.
      const [ends] = familiesOf(type.of, subject);
      return [{ at: (index) => [ends.at(2 * index), ends.at(2 * index + 1)] }];
    }
  }
}

export function fits(type: ColumnType, value: unknown): boolean {
  if (type.kind === 'array')
    return Array.isArray(value) && value.every((item) => fits(type.of, item));
  if (type.kind === 'text' || type.kind === 'binary') {
    return (value as string).length <= type.maxLength;
  }
  if (type.kind !== 'number') return true;
  if (typeof value === 'string') return /^\d{16,}$/.test(value) && Number(value) <= type.max;
  if (typeof value !== 'number') return false;
  const number = value;
  const exact = type.scale === undefined || Number(number.toFixed(type.scale)) === number;
  return exact && number >= type.min && number <= type.max;
}
