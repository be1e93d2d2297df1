export { blankLike, copyInto } from './copy';
export { explain } from './explain';
export { isModel, isRecord } from './identity';
export { find, referenceTo } from './reference';
