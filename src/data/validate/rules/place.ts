import { isObject, type JsonObject } from "../../../base/json";

/** A broken rule in one document. It holds no path, so documents that are alike share their faults. */
export interface Fault {
  /** A "hint" is a SHOULD that the specification's own strict suites do not hold a document to. */
  level: "must" | "should" | "hint";
  code: string;
  location: string;
  message: string;
}

export interface Shape<T> {
  name: string;
  is(value: unknown): value is T;
}

export const shape = <T>(name: string, is: (value: unknown) => boolean) => ({ name, is }) as Shape<T>;

export const OBJECT = shape<JsonObject>("an object", isObject);
export const LIST = shape<unknown[]>("a list", Array.isArray);
export const FILLED_LIST = shape<unknown[]>("a list that is not empty", (v) => Array.isArray(v) && v.length > 0);
export const TEXT = shape<string>("text", (v) => typeof v === "string");
export const NAME = shape<string>("text that is not empty", (v) => typeof v === "string" && v !== "");
export const BOOLEAN = shape<boolean>("true or false", (v) => typeof v === "boolean");
export const NUMBER = shape<number>("a number", Number.isFinite);
export const INTEGER = shape<number>("a whole number", Number.isInteger);
export const INDEX = shape<number>("a whole number from 0", (v) => INTEGER.is(v) && v >= 0);
export const COUNT = shape<number>("a whole number from 1", (v) => INTEGER.is(v) && v >= 1);
export const listShape = <T>(name: string, item: Shape<T>) =>
  shape<T[]>(name, (v) => Array.isArray(v) && v.every(item.is));
export const NUMBERS = listShape("a list of numbers", NUMBER);
export const INDICES = listShape("a list of whole numbers from 0", INDEX);

const SHOWN_CHARACTERS = 60;

/** A value as a message quotes it. */
export function show(value: unknown): string {
  const text = typeof value === "bigint" ? String(value) : (JSON.stringify(value) ?? "nothing");
  return text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}…` : text;
}

export const counted = (count: number, one: string, many = `${one}s`) =>
  `${count.toLocaleString("en")} ${count === 1 ? one : many}`;

/** A value inside a document. What has the wrong shape is reported and left out, so that the other rules still run. */
export class Place<T = unknown> {
  constructor(
    readonly value: T,
    readonly location: string,
    readonly faults: Fault[],
  ) {}

  at(key: string | number): Place {
    const holder = this.value as Record<string, unknown> | null;
    const value = typeof holder === "object" && holder && Object.hasOwn(holder, key) ? holder[key] : undefined;
    return new Place(value, this.location ? `${this.location}.${key}` : String(key), this.faults);
  }

  has(key: string): boolean {
    return this.at(key).value !== undefined;
  }

  report(level: Fault["level"], code: string, message: string): undefined {
    this.faults.push({ level, code, location: this.location, message });
  }

  error(code: string, message: string): undefined {
    this.report("must", code, message);
  }

  warn(code: string, message: string): undefined {
    this.report("should", code, message);
  }

  /** `meaning` completes "Give …". */
  must<V>(key: string, wanted: Shape<V>, meaning: string): Place<V> | undefined {
    if (this.has(key)) return this.may(key, wanted, meaning);
    return this.at(key).error("key_missing", `The key ${key} is required. Give ${meaning}.`);
  }

  should<V>(key: string, wanted: Shape<V>, meaning: string, level: Fault["level"] = "should"): Place<V> | undefined {
    if (this.has(key)) return this.may(key, wanted, meaning);
    return this.at(key).report(level, "key_recommended", `The key ${key} is recommended. Give ${meaning}.`);
  }

  may<V>(key: string, wanted: Shape<V>, meaning: string): Place<V> | undefined {
    return this.has(key) ? this.at(key).#as(wanted, `The value of ${key}`, meaning) : undefined;
  }

  items<V>(this: Place<unknown[]>, wanted: Shape<V>, meaning: string): Place<V>[] {
    return this.value.flatMap((_, index) => this.at(index).#as(wanted, "This entry", meaning) ?? []);
  }

  #as<V>(wanted: Shape<V>, subject: string, meaning: string): Place<V> | undefined {
    if (wanted.is(this.value)) return this as Place as Place<V>;
    return this.error("value_invalid", `${subject} must be ${wanted.name}, not ${show(this.value)}. Give ${meaning}.`);
  }
}

export function checkUnique(places: (Place | undefined)[], noun: string): void {
  const seen = new Set<unknown>();
  for (const place of places) {
    if (!place) continue;
    if (seen.has(place.value)) {
      place.error("value_repeated", `The ${noun} ${show(place.value)} is used twice. Change or remove one of them.`);
    }
    seen.add(place.value);
  }
}
