import { mapped, type Family } from '../series';
import type { Subject } from './subject';

const second = 1000;
const minute = 60 * second;
const day = 24 * 60 * minute;
const usual = Date.UTC(2020, 0, 1, 12);
const farFuture = Date.UTC(2100, 0, 1, 12);

/** The limit of `isAfter` or `isBefore`. With no date they mean "now", which `otherwise` stands for. */
function limit([args]: unknown[][], otherwise: number): number | undefined {
  if (!args) return undefined;
  const given = (Object(args[0]) as { comparisonDate?: unknown }).comparisonDate ?? args[0];
  const time = typeof given === 'string' ? Date.parse(given) : NaN;
  return Number.isNaN(time) ? otherwise : time;
}

function moments({ rules, position }: Subject, stepSizes: number[]): Family[] {
  const after = limit(rules.all('isAfter'), farFuture) ?? Date.UTC(1000, 0, 1);
  const before = limit(rules.all('isBefore'), usual + 365 * day) ?? Date.UTC(9999, 0, 1);
  // A later column gets a later date, as an end usually has to follow its start.
  const shift = position * day;
  const start = [usual + shift, after + day + shift].find((time) => time > after && time < before);
  const within = (time: number) => (time >= after && time <= before ? time : undefined);
  const noon = (time: number) => Math.floor(time / day) * day + day / 2;
  return stepSizes.flatMap((step) => {
    const origin = start ?? (step === day ? noon(after) : after);
    const first = origin <= after ? origin + step : origin;
    const anchor = before < usual && !rules.has('isAfter') ? before - day : first;
    return [
      { at: (index: number) => within(anchor + index * step) },
      { at: (index: number) => within(anchor - (index + 1) * step) },
    ];
  });
}

export function timestampFamilies(subject: Subject): Family[] {
  return mapped(moments(subject, [minute, second]), (time: number) => new Date(time));
}

export function dayFamilies(subject: Subject): Family[] {
  return mapped(moments(subject, [day]), (time: number) =>
    new Date(time).toISOString().slice(0, 10),
  );
}

export function timeFamilies({ position }: Subject): Family[] {
  const at = (index: number) =>
    index < day / second
      ? new Date(usual + position * minute + index * second).toISOString().slice(11, 19)
      : undefined;
  return [{ at }];
}
