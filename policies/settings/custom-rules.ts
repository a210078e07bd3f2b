import type { Edit } from '../util/edit';
import { isList, isObject } from '../util/json';
import type { Note } from '../util/note';
import { readMarkers } from '../platforms/cci/markers';
import { CCI_DEFAULTS } from '../platforms/cci/profile';
import type { Ceiling } from '../platforms/ceiling';
import { rulesWith } from '../rules';
import { speaksOn } from '../rules/by-platform';
import type { BuiltInRule, Rule, RuleOptions } from '../rules/rule';
import type { Sizing } from '../sizing/sizing';
import { MetadataReader } from '../workloads/metadata-reader';
import type { ConfigView, CustomRule, SizingView, WorkloadView } from './released';

/** The settings that a custom rule is shown beside the engine's options. */
type Shown = Partial<Pick<ConfigView, 'route' | 'scope' | 'rounding'>> &
  Pick<ConfigView, 'prices' | 'kinds'> & { readonly customRules: readonly CustomRule[] };

/** The one place that calls an organisation's rule. One that breaks has checked nothing, and so reports. */
export function engineRuleOf(rule: CustomRule, shown: Shown): Rule {
  const isNote = (note: unknown): note is Note =>
    isObject(note) && typeof note.message === 'string' && (note.path === undefined || isList(note.path));
  const check: Rule['check'] = (sizing, cap, options) => {
    const broken = (cause: string): Note[] => [
      { message: `${sizing.workload.title} was not checked by ${rule.id}: ${cause}` },
    ];
    try {
      const notes: unknown = rule.check(viewOf(sizing, cap, options, shown));
      return isList(notes) && notes.every(isNote)
        ? notes.map(withSoundWaysOut)
        : broken('check must return a list of { message, path? }, with path a list of keys.');
    } catch (error) {
      return broken(`it threw ${String(error)}`);
    }
  };
  return { id: rule.id, level: rule.level, description: rule.description, isCustom: true, check };
}

/** Plain JavaScript can give anything. A way out whose edits are not all edits keeps its words alone. */
function withSoundWaysOut(note: Note): Note {
  const isStep = (step: unknown): boolean => typeof step === 'string' || Number.isInteger(step);
  const isEdit = (edit: unknown): edit is Edit =>
    isObject(edit) &&
    isList(edit.path) &&
    edit.path.length > 0 &&
    edit.path.every(isStep) &&
    (edit.value === null || typeof edit.value === 'string');
  const given: unknown[] = isList(note.waysOut) ? note.waysOut : [];
  const waysOut = given.filter(isObject).map(({ text, edits }) => ({
    text: String(text),
    edits: isList(edits) && edits.every(isEdit) ? edits.map(({ path, value }) => ({ path, value })) : [],
  }));
  return { ...note, waysOut };
}

/** Its lists of notes are copies, since the engine shares them and a rule may add to one. */
function viewOf(sizing: Sizing, cap: Ceiling, options: RuleOptions, shown: Shown): SizingView {
  const { arrival, skip, pod, problems, requests, qos, need, fit, hasTooManyContainers, flavor } = sizing;
  const { platform, apply, cluster, quote } = sizing.options;
  const { route, scope = 'all', rounding, prices, kinds, customRules } = { ...CCI_DEFAULTS, ...shown };
  const { profile, catalog, maxContainers } = platform;
  const { exemptions, maxFlavor, budget, levels, today } = options;
  const isOwn = (rule: BuiltInRule | CustomRule): rule is CustomRule => customRules.some((each) => each === rule);
  const rules = rulesWith(customRules)
    .filter((rule) => speaksOn(rule, profile))
    .map((rule): CustomRule => (isOwn(rule) ? rule : { ...rule, check: () => [...rule.check(sizing, cap, options)] }));
  const config: ConfigView = {
    ...{ route, scope, apply, rounding, maxContainers, exemptions, maxFlavor, budget, prices },
    ...{ platform: profile.id, cluster, catalog, kinds, rules, levels, today, quote },
  };
  const workload = workloadViewOf(sizing);
  return {
    workload,
    config,
    route: arrival.route,
    skip,
    pod,
    problems: [...problems],
    requests,
    qos,
    need,
    fit,
    hasTooManyContainers,
    flavor,
  };
}

/** The view has what the platform read as a part of the workload. */
function workloadViewOf({ workload, arrival, pod, options }: Sizing): WorkloadView {
  return {
    ...workload,
    pod: pod && workload.pod,
    markers: readMarkers(workload.metadata, new MetadataReader(options.quote)),
    problems: [...workload.problems, ...arrival.problems],
    ignored: [...workload.ignored],
    unknowns: [...workload.unknowns, ...arrival.unknowns],
  };
}
