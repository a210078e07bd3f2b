export { podfitPolicies } from './policies';
