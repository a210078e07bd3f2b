import { parseAlibabaPin } from '../alibaba/sizes';

// An ECI pin lists sizes or ECS instance types in order of preference, as in `2-4Gi,ecs.c6.large`.

export function splitChoices(pin: string): string[] {
  return pin.split(',').map((choice) => choice.trim());
}

export function isEcsType(choice: string): boolean {
  return choice.startsWith('ecs.');
}

export function isValidChoice(choice: string): boolean {
  return parseAlibabaPin(choice) !== undefined || /^ecs\.[\w.-]+$/.test(choice);
}

/** Replaces the first choice, and keeps the user's valid fallbacks. */
export function withFirstChoice(pin: string, size: string): string {
  return [...new Set([size, ...splitChoices(pin).slice(1).filter(isValidChoice)])].join(',');
}
