import type { Edit } from '../util/edit';
import { isList, isObject } from '../util/json';
import type { Problem } from '../util/problem';
import { readCciAnnotations } from '../platforms/cci/annotations';
import { CCI_DEFAULTS } from '../platforms/cci/profile';
import type { Ceiling } from '../platforms/ceiling';
import { withBuiltInRules } from '../rules';
import { runsOnPlatform } from '../rules/by-platform';
import type { BuiltInRule, Rule, RuleOptions } from '../rules/rule';
import type { Sizing } from '../sizing/sizing';
import { MetadataReader } from '../workloads/metadata-reader';
import type { ConfigView, CustomRule, ProblemView, SizingView, WorkloadView } from './released';

/** The settings that a custom rule is given in addition to the engine's options. */
type ExtraSettings = Partial<Pick<ConfigView, 'route' | 'scope' | 'rounding'>> &
  Pick<ConfigView, 'prices' | 'kinds'> & { readonly customRules: readonly CustomRule[] };

/**
 * Wraps a user's rule as an engine rule. This is the only place that converts between the engine's types and the
 * released ones. A rule that throws or returns the wrong shape has checked nothing, so that is reported as a problem.
 */
export function toEngineRule(rule: CustomRule, extra: ExtraSettings): Rule {
  const check: Rule['check'] = (sizing, cap, options) => {
    const notChecked = (cause: string): Problem[] => [
      { message: `${sizing.workload.title} was not checked by ${rule.id}: ${cause}` },
    ];
    try {
      const returned: unknown = rule.check(toSizingView(sizing, cap, options, extra));
      return isList(returned) && returned.every(isProblemView)
        ? returned.map(fromProblemView)
        : notChecked('check must return a list of { message, path? }, with path a list of keys.');
    } catch (error) {
      return notChecked(`it threw ${String(error)}`);
    }
  };
  return { id: rule.id, level: rule.level, description: rule.description, isCustom: true, check };
}

function isProblemView(value: unknown): value is ProblemView {
  return isObject(value) && typeof value.message === 'string' && (value.path === undefined || isList(value.path));
}

function isEdit(value: unknown): value is Edit {
  return (
    isObject(value) &&
    isList(value.path) &&
    value.path.length > 0 &&
    value.path.every((step) => typeof step === 'string' || Number.isInteger(step)) &&
    (value.value === null || typeof value.value === 'string')
  );
}

/** A rule in plain JavaScript can return anything. A suggestion with a malformed edit keeps only its text. */
function fromProblemView(view: ProblemView): Problem {
  const returned: unknown[] = isList(view.waysOut) ? view.waysOut : [];
  const suggestions = returned.filter(isObject).map(({ text, edits }) => ({
    text: String(text),
    edits: isList(edits) && edits.every(isEdit) ? edits.map(({ path, value }) => ({ path, value })) : [],
  }));
  return { message: view.message, path: view.path, suggestions };
}

function toProblemView({ message, path, suggestions }: Problem): ProblemView {
  return { message, ...(path && { path }), ...(suggestions && { waysOut: suggestions }) };
}

/** Every list of problems in the view is a copy, because the engine shares its lists and a rule may modify one. */
function toSizingView(sizing: Sizing, cap: Ceiling, options: RuleOptions, extra: ExtraSettings): SizingView {
  const { input, skip, pod, problems, requests, qos, need, fit, hasTooManyContainers, flavor } = sizing;
  const { platform, apply, cluster, quote } = sizing.options;
  const { route, scope = 'all', rounding, prices, kinds, customRules } = { ...CCI_DEFAULTS, ...extra };
  const { profile, catalog, maxContainers } = platform;
  const { exemptions, maxFlavor, budget, levels, today } = options;
  const isCustom = (rule: BuiltInRule | CustomRule): rule is CustomRule => customRules.some((each) => each === rule);
  const toRuleView = (rule: BuiltInRule | CustomRule): CustomRule =>
    isCustom(rule) ? rule : { ...rule, check: () => rule.check(sizing, cap, options).map(toProblemView) };
  const rules = withBuiltInRules(customRules)
    .filter((rule) => runsOnPlatform(rule, profile))
    .map(toRuleView);
  const config: ConfigView = {
    ...{ route, scope, apply, rounding, maxContainers, exemptions: exemptions.all, maxFlavor, budget, prices },
    ...{ platform: profile.id, cluster, catalog, kinds, rules, levels, today, quote },
  };
  return {
    workload: toWorkloadView(sizing),
    config,
    route: input.route,
    skip,
    pod,
    problems: problems.map(toProblemView),
    requests,
    qos,
    need,
    fit,
    hasTooManyContainers,
    flavor,
  };
}

/** The released workload also holds what the platform read from its annotations, which the engine keeps separately. */
function toWorkloadView({ workload, input, pod, options }: Sizing): WorkloadView {
  const annotations = readCciAnnotations(workload.metadata, new MetadataReader(options.quote));
  return {
    ...workload,
    pod: pod && workload.pod,
    markers: { ...annotations, invalid: annotations.invalid.map(toProblemView) },
    problems: [...workload.problems, ...input.problems].map(toProblemView),
    ignored: workload.ignored.map(toProblemView),
    unknowns: [...workload.unknowns, ...input.unknowns],
  };
}
