import { amountsIn } from '../alibaba/sizes';

// An ECI pin lists sizes or ECS instance types in order of preference, as in `2-4Gi,ecs.c6.large`.

export function choicesIn(pin: string): string[] {
  return pin.split(',').map((choice) => choice.trim());
}

export function isEcsType(choice: string): boolean {
  return choice.startsWith('ecs.');
}

export function isChoice(choice: string): boolean {
  return amountsIn(choice) !== undefined || /^ecs\.[\w.-]+$/.test(choice);
}

/** Replaces the first choice, and keeps the user's valid fallbacks. */
export function withFirstChoice(pin: string, size: string): string {
  return [...new Set([size, ...choicesIn(pin).slice(1).filter(isChoice)])].join(',');
}
