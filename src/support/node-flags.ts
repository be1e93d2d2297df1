/** `execArgv` without some flags. A value that stands apart goes too, or Node would take it for the script. */
export function withoutFlags(execArgv: string[], isDropped: (flag: string) => boolean): string[] {
  let drops = false;
  return execArgv.filter((word) => !(word.startsWith('-') ? (drops = isDropped(word)) : drops));
}
