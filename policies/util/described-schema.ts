/**
 * A setting's Valibot schema, and the sentence that an editor shows for it. The package's public types reach this one,
 * so it does not name Valibot, whose types need a newer TypeScript than many cdk8s projects have.
 */
export type DescribedSchema = readonly [schema: { readonly kind: 'schema' }, description: string];
