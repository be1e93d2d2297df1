export { blankLike, copyInto, watchRecords } from './copy';
export { explain } from './explain';
export { isModel, isRecord } from './identity';
export { find, referenceTo } from './reference';
