import type { Datum } from '../../device/common/datum.js';
import { TclDict } from '../../interp/values/dict.js';
import { TclDouble } from '../../interp/values/double.js';
import { list } from '../../interp/values/list.js';
import { normalize } from '../../interp/values/numbers.js';
import type { Value } from '../../interp/values/value.js';

export function toValue(datum: Datum): Value {
  if (typeof datum === 'bigint') return normalize(datum);
  if (typeof datum === 'number') return new TclDouble(datum);
  if (typeof datum === 'string') return datum;
  if (Array.isArray(datum)) return list(datum.map(toValue));
  return datum instanceof Map ? TclDict.of([...datum].flatMap(([name, each]) => [name, toValue(each)])) : datum.text;
}
