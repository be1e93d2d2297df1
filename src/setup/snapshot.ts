// An instance or a closure that cannot be copied keeps pointing at the original records, where no
// copy can take their place. So those originals are put back as they were.
import { isRecord } from '../factory/records';
import { blankLike, copyInto, deepCopy } from './deep-copy';

type PutBack = () => void;

const copyData = <Value>(value: Value, onShared?: (value: object) => void): Value =>
  deepCopy(value, { keepRecords: true, onShared });

function noteRecord(record: object, meet: (value: object) => void): PutBack {
  const noted = blankLike(record);
  copyInto(noted, record, (value) => copyData(value, meet));
  return () => {
    const added = Reflect.ownKeys(record).filter((key) => !Object.hasOwn(noted, key));
    for (const key of added) Reflect.deleteProperty(record, key);
    copyInto(record, noted, (value) => value);
  };
}

/** Only the properties that lead to records. The others may be a server's sockets and counters. */
function noteHolder(holder: object, meet: (value: object) => void): PutBack {
  const noted = Reflect.ownKeys(holder).flatMap((key) => {
    const met: object[] = [];
    const { value } = Object.getOwnPropertyDescriptor(holder, key) ?? {};
    const copy: unknown = copyData(value, (shared) => met.push(shared));
    met.forEach(meet);
    return met.some(isRecord) ? [{ key, copy }] : [];
  });
  return () => noted.forEach(({ key, copy }) => Reflect.set(holder, key, copy));
}

/** Notes these records and instances, with the records that they lead to. The result puts all back. */
export function snapshotOf(originals: Iterable<object>): PutBack {
  const all = new Set(originals);
  const meet = (value: object): void => void (isRecord(value) && all.add(value));
  const steps: PutBack[] = [];
  for (const original of all) {
    if (isRecord(original)) steps.push(noteRecord(original, meet));
    else if (typeof original !== 'function') steps.push(noteHolder(original, meet));
  }
  return () => steps.forEach((putBack) => putBack());
}
