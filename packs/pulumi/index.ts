export { podfitPolicies } from './policies';
export { podfitTransform, type FlavorTransform, type FlavorTransformArgs } from './transform';
