export { readDocuments } from '../../manifests/documents';
