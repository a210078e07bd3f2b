export { container, deployment, pod, requesting } from '../platforms/samples';
