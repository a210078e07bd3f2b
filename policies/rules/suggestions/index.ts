// This folder searches for suggestions: changes to a manifest that clear a finding.
//
// Defaults, LimitRanges, injectors and the platform's rounding all act on a pod's requests and limits, so the effect of
// a change cannot be read off the change itself. Every search therefore proposes new values, sizes the changed pod
// again (sizing/what-if.ts), and offers them only if the result is the one that it wanted.
//
//   trim.ts             cuts the pod down to a smaller flavor
//   inflation-fix.ts    replaces the values that LimitRange defaults and injectors add
//   from-drafts.ts      gets the pod past a LimitRange or a quota, with drafts from meet-limit-ranges.ts
//   sample-requests.ts  fills in requests that are missing
//   set-quantities.ts   verifies the values that a platform proposes
//
// After a rule has run, restrict-to-manifest.ts drops the suggestions that cannot be written, and verify.ts tries those
// that were made without a search. side-effects.ts then looks for harm to the program: a heap that would no longer fit,
// or an autoscaler that would add pods.
//
// Example: a container requests 4100m and 8Gi, which CCI bills as 8 vCPU. `findTrim` is given the cheaper flavors, and
// starts with the one that needs the smallest cut, 4 vCPU / 8 GiB. It lowers the request to 4 and sizes the pod again.
// The pod does get that flavor, so it suggests "cut 0.1 vCPU to get 4 vCPU / 8 GiB (app: requests.cpu 4)".

export { combineSuggestions, describeChanges, changesToEdits, suggestPinChange } from './changes';
export { findInflationFix } from './inflation-fix';
export { minRequest, lowerRequests } from './lower-requests';
export { draftsForBounds, draftsForDefaults, minAllowedRequest, meetContainerBounds } from './meet-limit-ranges';
export { restrictToManifest } from './restrict-to-manifest';
export { suggestInjectorSettings, suggestFromDrafts } from './from-drafts';
export { getPinPath, suggestPinRefresh } from './refresh-pin';
export { suggestQuantities } from './set-quantities';
export { suggestSampleRequests } from './sample-requests';
export { checkSideEffects } from './side-effects';
export { findTrim, type Trim } from './trim';
export { verifyFieldFixes } from './verify';
export { mapSettableContainers, SAMPLE_REQUESTS, shrinkPod, withQuantity } from './within-bounds';
