/** A choice that outlives the page. A stored value that is no longer allowed gives way to the first. */
export class Remembered<Value extends string> {
  #name: string
  #value: Value

  constructor(name: string, allowed: readonly [Value, ...Value[]]) {
    this.#name = name
    this.#value = $state(allowed.find((value) => value === localStorage.getItem(name)) ?? allowed[0])
  }

  get value(): Value {
    return this.#value
  }

  set value(value: Value) {
    this.#value = value
    localStorage.setItem(this.#name, value)
  }
}
