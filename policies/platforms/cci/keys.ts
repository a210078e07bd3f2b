import type { PlatformKeys } from '../key-typos';
import type { PinForm } from '../pin';

/** The annotations that CCI reads on a pod to size it. */
export const PIN = 'resource.cci.io/pod-size-specs';
export const OPT_IN = 'resource.cci.io/resizing-large-size-instance-greater-than-32-cores';
export const MEMORY_RESERVATION = 'resource.cci.io/memory-reservation';
export const MEMORY_BURST = 'resource.cci.io/memory-burst-size';
export const POD_SIDECARS = 'bursting.cci.io/pod-sidecars';
export const SIZING_KEYS: readonly string[] = [PIN, OPT_IN, MEMORY_RESERVATION, MEMORY_BURST, POD_SIDECARS];

export const PIN_FORM: PinForm = { key: PIN, sample: '2.00_4.0' };

/** The annotation in which CCI records the size that it rounded a pod up to. */
export const SIZE = 'resource.cci.io/size';

/** The label that schedules a pod to CCI. `BURST_LABELS` also has its older key. */
export const BURST_LABEL = 'bursting.cci.io/burst-to-cci';
export const BURST_LABELS: readonly string[] = [BURST_LABEL, 'virtual-kubelet.io/burst-to-cci'];
export const BURST_VALUES: readonly string[] = ['enforce', 'auto', 'localPrefer', 'off'];

export const KEYS: PlatformKeys = {
  annotations: SIZING_KEYS,
  labels: BURST_LABELS,
  others: [SIZE, 'resource.cci.io/instance-type', 'resource.cci.io/instance-type-preference'],
  vendor: /cci/i,
  readsWorkloadLabels: true,
  wordValued: BURST_LABELS,
};
