import { quote } from '../../common/errors.js';

type Complain = (problem: string) => Error;

/** A value from a JSON text that may hold anything. Each accessor throws unless it is of that kind. */
export class Json {
  private constructor(
    private readonly value: unknown,
    private readonly name: string,
    private readonly complain: Complain,
  ) {}

  static parse(text: string, complain: Complain): Json {
    try {
      return new Json(JSON.parse(text), 'state', complain);
    } catch {
      throw complain('its state is no JSON');
    }
  }

  get(key: string): Json {
    const fields = this.fields();
    return new Json(Object.hasOwn(fields, key) ? fields[key] : undefined, key, this.complain);
  }

  optional(key: string): Json | undefined {
    const field = this.get(key);
    return field.value === undefined ? undefined : field;
  }

  keys(): string[] {
    return Object.keys(this.fields());
  }

  items(): Json[] {
    const { value, name, complain } = this;
    return Array.isArray(value) ? value.map((item) => new Json(item, name, complain)) : this.fail('list');
  }

  text(): string {
    return typeof this.value === 'string' ? this.value : this.fail('text');
  }

  integer(min = Number.MIN_SAFE_INTEGER, max = Number.MAX_SAFE_INTEGER): number {
    const { value } = this;
    const isValid = typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max;
    return isValid ? value : this.fail('number in range');
  }

  /** Text such as `0x2a`, since JSON's numbers have too few bits. */
  hex(): bigint {
    return /^0x[\da-f]+$/.test(this.text()) ? BigInt(this.text()) : this.fail('hex number');
  }

  private fields(): Readonly<Record<string, unknown>> {
    const { value } = this;
    return typeof value === 'object' && value !== null ? (value as Record<string, unknown>) : this.fail('object');
  }

  private fail(kind: string): never {
    throw this.complain(`its ${quote(this.name, 40)} is no ${kind}`);
  }
}
