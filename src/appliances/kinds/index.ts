import type { ApplianceKind } from '../logic/kind';
import type { Preset } from '../logic/preset';
import { adjustable } from './adjustable';
import { interruptible } from './interruptible';
import { programme } from './programme';

/** Every kind of appliance. */
export const KINDS: readonly ApplianceKind[] = [programme, interruptible, adjustable];

export const PRESETS: Record<string, Preset> = Object.assign({}, ...KINDS.map(({ presets }) => presets));
