/** Matches a folder whose subfolders or files each stand for one environment. */
export const ENVIRONMENTS_FOLDER = /^(?:overlays?|envs?|environments?|stages?|instances|clusters?)$/i;

/** Matches the name of a folder or file that environments build on, and that is not deployed alone. */
export const SHARED_NAME = /^(?:[_.].*|bases?|common|shared|globals?|defaults?|templates?|components?)$/i;

/** Matches the usual names of environments. */
export const ENVIRONMENT_NAME =
  /^(?:(?:pre|non)?prod(?:uction)?|prd|live|stag(?:e|ing)|stg|dev(?:elop(?:ment)?)?|qa|uat|int(?:egration)?|test(?:ing)?|sandbox|sbox|demo|perf|acceptance|preview|local)\d*$/i;
