/* eslint-disable @typescript-eslint/no-unused-vars */
type Same<Left, Right> =
  (<Probe>() => Probe extends Left ? 1 : 2) extends <Probe>() => Probe extends Right ? 1 : 2
    ? true
    : false;

/** `typeOf(value).is<Expected>()` compiles only for that very type, and so never for `any`. */
export function typeOf<Actual>(value: Actual) {
  return {
    is<Expected>(...mismatch: Same<Actual, Expected> extends true ? [] : [Actual]): void {},
  };
}
