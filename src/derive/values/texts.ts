import { listed, mapped, type Family } from '../series';
import { dayFamilies, timeFamilies, timestampFamilies } from './dates';
import { formatFamilies } from './formats';
import { numberFamilies } from './numbers';
import { patternFamilies } from './patterns';
import type { Subject } from './subject';

/** What goes before and after the part of a text that varies. */
type Frame = [before: string, after: string];

/** 1, 2, ... 27 as a, b, ... aa. */
function letters(n: number): string {
  return n === 0
    ? ''
    : letters(Math.floor((n - 1) / 26)) + String.fromCharCode(97 + ((n - 1) % 26));
}

function framesOf({ name, rules }: Subject): Frame[] {
  const frames: Frame[] = [];
  const byName = rules.names.every((rule) => /^(len|notEmpty|isLowercase)$/.test(rule));
  const roomy = rules.length.max >= 40;
  if (rules.has('isEmail') || (byName && roomy && /e_?mail(_?address)?$/i.test(name))) {
    frames.push(['', '@example.com'], ['', '@a.io']);
  }
  if (rules.has('isURL')) {
    const [protocol = 'https'] = Object(rules.all('isURL')[0][0]).protocols ?? [];
    frames.push([`${protocol}://example.com/`, ''], ['', '.io']);
  }
  if (rules.has('isFQDN')) frames.push(['', '.example.com'], ['', '.io']);
  if (rules.has('isJSON')) frames.push(['{"value":"', '"}']);
  frames.push(['', '']);
  const [part] = rules.all('contains').map(([text]) => String(text));
  if (part === undefined) return frames;
  // The part may be there already, or be the domain, the start or the end of an address.
  return frames.flatMap(([before, after]): Frame[] => [
    [before, after],
    [before + part, after],
    ['', part],
    ['', `@${part}`],
    ['', `${part}example.com`],
    ['', `${part}.com`],
    [part, ''],
    [before, after + part],
  ]);
}

/** The column's name and a counter, such as `title-1`, cut or padded to a length that fits. */
function labelled(subject: Subject, maxLength: number): Family[] {
  const label = subject.name.replace(/[^a-z]/gi, '').toLowerCase() || 'value';
  const styles: [stem: string, joint: string, counter: (n: number) => string][] = [
    [label, '-', String],
    [label, '', String],
    [label, '', letters],
    ['', '', (n) => (n - 1).toString(36)],
    [label[0].toUpperCase() + label.slice(1), '', letters],
    [`Aa!${label}`, '', String],
  ];
  const { min } = subject.rules.length;
  return framesOf(subject).flatMap(([before, after]) =>
    styles.map(([stem, joint, counter]) => ({
      at(index: number) {
        const count = counter(index + 1);
        const taken = before.length + count.length + after.length;
        if (taken > maxLength) return undefined;
        const head = stem.padEnd(min - taken - joint.length, 'x') + joint;
        return before + head.slice(0, maxLength - taken) + count + after;
      },
    })),
  );
}

function matching({ rules }: Subject): Family[] {
  return rules.all('is').flatMap(([source, flags]) => {
    const pattern =
      typeof source === 'string' ? new RegExp(source, flags as string) : (source as RegExp);
    const { min } = rules.length;
    const families = patternFamilies(pattern, min);
    // A pattern with a loose end says too little to make the whole of a long or unique text.
    const extended = (join: (text: string, word: string) => string) => ({
      at(index: number) {
        const text = families[0].at(index) as string | undefined;
        return text && join(text, letters(index + 1).padStart(min - text.length, '0'));
      },
    });
    return [
      ...families,
      extended((text, word) => text + word),
      extended((text, word) => word + text),
      extended((text, word) => `${text}${word}@example.com`),
    ];
  });
}

export function textFamilies(subject: Subject, typeLength: number): Family[] {
  const { rules } = subject;
  const maxLength = Math.min(typeLength, rules.length.max);
  const numeric = rules.has(
    'isInt',
    'isFloat',
    'isDecimal',
    'isNumeric',
    'isDivisibleBy',
    'isPort',
  );
  const dated = rules.has('isDate', 'isAfter', 'isBefore', 'isISO8601', 'isRFC3339');
  const range = { min: -Infinity, max: rules.has('isPort') ? 65_535 : 10 ** maxLength - 1 };
  const families = [
    ...(numeric ? mapped(numberFamilies(subject, { ...range, scale: undefined }), String) : []),
    ...(numeric ? patternFamilies(/[1-9]\d*/, rules.length.min) : []),
    ...(dated ? dayFamilies(subject) : []),
    ...(dated ? mapped(timestampFamilies(subject), (date: Date) => date.toISOString()) : []),
    ...(rules.has('isTime') ? mapped(timeFamilies(subject), (time: string) => time.slice(3)) : []),
    ...formatFamilies(subject),
    ...labelled(subject, maxLength),
    ...matching(subject),
    ...(rules.has('isNull', 'isEmpty') || maxLength === 0 ? [listed([''])] : []),
  ];
  if (rules.has('isUppercase')) {
    return [...mapped(families, (text: string) => text.toUpperCase()), ...families];
  }
  if (rules.has('isLowercase')) return mapped(families, (text: string) => text.toLowerCase());
  return families;
}
