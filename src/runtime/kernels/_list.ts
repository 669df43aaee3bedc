/** An address that a kernel reads as an array. It has no length, and nothing is checked. */
@unmanaged
export class List<T> {
  @inline
  @operator('[]')
  get(k: i32): T {
    return load<T>(changetype<usize>(this) + <usize>k * sizeof<T>());
  }

  @inline
  @operator('[]=')
  set(k: i32, value: T): void {
    store<T>(changetype<usize>(this) + <usize>k * sizeof<T>(), value);
  }

  /** The part from entry k on. */
  @inline
  from(k: i32): List<T> {
    return changetype<List<T>>(changetype<usize>(this) + <usize>k * sizeof<T>());
  }
}
