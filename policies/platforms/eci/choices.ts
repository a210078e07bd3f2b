import { amountsIn } from '../alibaba/sizes';

// A pin lists choices in order of preference.

export function choicesIn(pin: string): string[] {
  return pin.split(',').map((choice) => choice.trim());
}

export function isEcsType(choice: string): boolean {
  return choice.startsWith('ecs.');
}

export function isChoice(choice: string): boolean {
  return amountsIn(choice) !== undefined || /^ecs\.[\w.-]+$/.test(choice);
}

/** The user's fallbacks stay. */
export function withFirstChoice(pin: string, size: string): string {
  return [...new Set([size, ...choicesIn(pin).slice(1).filter(isChoice)])].join(',');
}
