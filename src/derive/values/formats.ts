import { createHash } from 'node:crypto';
import { mapped, type Family } from '../series';
import { patternFamilies } from './patterns';
import type { Subject } from './subject';

const hex = (value: number, width: number) => value.toString(16).padStart(width, '0');
const counted = (make: (n: number) => string): Family => ({ at: (index) => make(index + 1) });
const octets = (n: number) => [16, 8, 0].map((shift) => (n >> shift) & 255).join('.');

export const ipv4 = counted((n) => `10.${octets(n)}`);
export const ipv6 = counted(
  (n) => `2001:db8::${n > 0xffff ? `${hex(n >> 16, 1)}:` : ''}${hex(n & 0xffff, 1)}`,
);
export const cidr = counted((n) => `10.${octets(n)}/32`);
export const macAddress = counted((n) => `02${hex(n, 10)}`.replace(/..(?!$)/g, '$&:'));

/** Each column has its own first group, so that a key of one table is never found in another. */
export function uuids({ table, name, rules }: Subject): Family {
  const [version] = rules.all('isUUID').flat();
  const digit = /^[1-8]$/.test(String(version)) ? version : 4;
  const column = createHash('sha256').update(`${table}.${name}`).digest('hex').slice(0, 8);
  return counted((n) => `${column}-0000-${digit}000-8000-${String(n).padStart(12, '0')}`);
}

/**
 * The outline of what each remaining validator of validator.js wants. The validator has the last
 * word, so check digits and lists of codes are found by trying.
 */
const outlines: Record<string, RegExp> = {
  isAbaRouting: /0[1-9]\d{7}/,
  isBase32: /[A-Z2-7]{16}/,
  isBase58: /[a-k]{12}/,
  isBase64: /[a-z0-9]{16}/,
  isBIC: /[A-Z]{4}US[2-9]{2}/,
  isBoolean: /true|false/,
  isBtcAddress: /1[a-k]{30}/,
  isCreditCard: /4\d{15}|5[1-5]\d{14}|3[47]\d{13}|6011\d{12}/,
  isCurrency: /[1-9]\d{2}\.\d{2}/,
  isDataURI: /data:text\/plain,[a-z]{8}/,
  isEAN: /\d{13}/,
  isEthereumAddress: /0x[0-9a-f]{40}/,
  isFreightContainerID: /[A-Z]{3}U\d{7}/,
  isFullWidth: /[ａ-ｚ]{6}/,
  isHash: /[0-9a-f]{8}|([0-9a-f]{32}){1,4}|[0-9a-f]{40}|[0-9a-f]{48}/,
  isHexadecimal: /[0-9a-f]+/,
  isHexColor: /#[0-9a-f]{6}/,
  isHSL: /hsl\([12]\d\d,[1-9]\d%,[1-9]\d%\)/,
  isIBAN: /DE\d{20}/,
  isIdentityCard: /\d{8}[A-Z]|\d{9,13}/,
  isIMEI: /\d{15}/,
  isISBN: /978\d{10}|\d{10}/,
  isISIN: /US\d{10}/,
  isISO15924: /[A-Z][aeiouy][a-z][aeinlt]/,
  isISO31661Alpha2: /[A-Z]{2}/,
  isISO31661Alpha3: /[A-Z]{3}/,
  isISO31661Numeric: /\d{3}/,
  isISO4217: /[A-Z]{3}/,
  isISO6346: /[A-Z]{3}U\d{7}/,
  isISO6391: /[a-z]{2}/,
  isISRC: /US[A-Z]{3}\d{7}/,
  isISSN: /\d{4}-\d{4}/,
  isJWT: /e30\.e30\.[a-z]{12}/,
  isLatLong: /[1-8]\d\.\d{3},[1-9]\d\.\d{3}/,
  isLicensePlate: /[A-Z]{1,3}[ -]?[A-Z]{0,2}[ -]?\d{2,4}[ -]?[A-Z]{0,2}/,
  isLocale: /[a-z]{2}-[A-Z]{2}/,
  isLuhnNumber: /[1-9]\d{9}/,
  isMagnetURI: /magnet:\?xt=urn:btih:[0-9a-f]{40}/,
  isMailtoURI: /mailto:[a-z]{8}@example\.com/,
  isMD5: /[0-9a-f]{32}/,
  isMimeType: /application\/x-[a-z]{6}/,
  isMobilePhone: /\+120[2-9]55501\d\d|\+?[1-9]\d{9,11}|0\d{9,10}/,
  isMongoId: /[0-9a-f]{24}/,
  isMultibyte: /[あ-ん]{6}/,
  isOctal: /[1-7][0-7]{5}/,
  isPassportNumber: /[A-Z]{0,2}\d{6,9}/,
  isPostalCode:
    /\d{4,6}|\d{2,4}-\d{3,4}|[A-Z]{2}\d \d[A-Z]{2}|[A-Z]\d[A-Z] \d[A-Z]\d|\d{4} [A-Z]{2}/,
  isRgbColor: /rgb\(1\d\d,1\d\d,1\d\d\)/,
  isSemVer: /[1-9]\.[1-9]\d\.[1-9]\d/,
  isStrongPassword: /([A-Z][a-z]\d[!#%]){3,6}/,
  isSurrogatePair: /😀[a-z]{6}/,
  isTaxID: /\d{9,11}/,
  isULID: /0[0-9A-H]{25}/,
  isVariableWidth: /[ａ-ｚ]{3}[a-z]{3}/,
  isVAT: /\d{8,12}/,
};

/** Letters of the locales whose alphabet has no Latin in it. */
const otherScripts = /[а-я]{6}|[α-ω]{6}|[ا-غ]{6}|[א-ת]{6}|[ぁ-ん]{6}|[가-힣]{6}|[ก-ฮ]{6}|[क-ह]{6}/;

/** Values in the fixed formats that the column's validators name. */
export function formatFamilies(subject: Subject): Family[] {
  const { rules } = subject;
  const when = (wanted: boolean, ...families: Family[]) => (wanted ? families : []);
  const characters = rules.all('isWhitelisted').flat(2).join('');
  const whitelisted = new RegExp(`[${characters.replace(/[\\\]^-]/g, '\\$&')}]+`);
  const takesLocale = [...rules.all('isAlpha'), ...rules.all('isAlphanumeric')].flat().length > 0;
  return [
    ...when(rules.has('isUUID'), uuids(subject)),
    ...when(rules.has('isIP', 'isIPv4', 'isIPv6'), ipv4, ipv6),
    ...when(rules.has('isIPRange'), cidr, ...mapped([ipv6], (address) => `${address}/128`)),
    ...when(rules.has('isMACAddress'), macAddress),
    ...when(characters !== '', ...patternFamilies(whitelisted, rules.length.min)),
    ...when(takesLocale, ...patternFamilies(/[a-z]{6}/), ...patternFamilies(otherScripts)),
    ...rules.names
      .filter((name) => Object.hasOwn(outlines, name))
      .flatMap((name) => patternFamilies(outlines[name], rules.length.min)),
  ];
}
