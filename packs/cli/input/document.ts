export type { Document, Part } from '../../manifests/document';
