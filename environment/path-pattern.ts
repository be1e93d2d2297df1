/** The source of a regular expression for this path, with the forward slashes that both runners expect. */
export function pathPattern(file: string): string {
  return file.replaceAll('\\', '/').replace(/[$()*+.?[\]^{|}]/g, '\\$&');
}
