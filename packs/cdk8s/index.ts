export { PodfitAspect } from './aspect';
export { PodfitValidation } from './validation';
