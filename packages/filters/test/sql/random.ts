function mix(value: number): number {
  let mixed = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return (mixed ^ (mixed >>> 16)) >>> 0;
}

/** A small seeded generator, so that a failure names the seed that repeats it. */
export class Random {
  #state: number;

  constructor(seed: number) {
    // All seeds walk one sequence, so neighbours must start far apart in it.
    this.#state = mix(seed);
  }

  below(bound: number): number {
    this.#state = (this.#state + 0x9e3779b9) | 0;
    return mix(this.#state) % bound;
  }

  chance = (percent: number): boolean => this.below(100) < percent;
  pick = <T>(items: readonly T[]): T => items[this.below(items.length)] as T;
  /** Makes one of these. */
  either = <T>(...makers: (() => T)[]): T => this.pick(makers)();
  maybe = <T>(percent: number, make: () => T): T | undefined => (this.chance(percent) ? make() : undefined);
  many = <T>(least: number, most: number, make: () => T): T[] =>
    Array.from({ length: least + this.below(most - least + 1) }, make);
  some = <T>(least: number, most: number, items: readonly T[]): T[] => [
    ...new Set(this.many(least, most, () => this.pick(items))),
  ];
}
