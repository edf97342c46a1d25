import type { GenericSettings } from './arm/chips/generic.js';
import type { FamilySettings } from './arm/chips/parts/settings.js';
import type { MockCore } from './mock-core.js';

/** The part of a target's spec that concerns a mock. */
export interface MockSpec {
  readonly name: string;
  readonly settings: GenericSettings &
    FamilySettings & {
      readonly stub: { readonly name: string } | undefined;
      readonly bootrom: string | undefined;
      readonly faults: 'stop' | 'run';
    };
  readonly core?: MockCore | undefined;
  readonly elf?: string | undefined;
  readonly svd?: string | undefined;
}
