import ts from 'typescript';

const { factory } = ts;

/**
 * A TypeScript transformer that reads arrays by index, in `for…of` and in patterns. Until V8 has optimised a function it
 * makes an iterator for each of these, and a run is over before it has optimised them all. Sets, maps and generators stay.
 */
export function indexArrays(checker) {
  const isArrayType = (type) =>
    type.isUnion() ? type.types.every(isArrayType) : checker.isArrayType(type) || checker.isTupleType(type);
  const isArray = (node) => isArrayType(checker.getTypeAtLocation(node));
  const isLoop = (node) =>
    ts.isForOfStatement(node) &&
    !node.awaitModifier &&
    ts.isVariableDeclarationList(node.initializer) &&
    isArray(node.expression);
  const isPattern = (node) =>
    ts.isArrayBindingPattern(node) && node.elements.every(({ dotDotDotToken }) => !dotDotDotToken) && isArray(node);

  return (context) => {
    const visit = (written) => {
      const node = ts.visitEachChild(written, visit, context);
      if (isLoop(written)) return indexedLoop(node, written.pos);
      return isPattern(written) ? indexedPattern(node) : node;
    };
    return visit;
  };
}

/** The names carry the loop's position, so that none hides another. */
function indexedLoop({ initializer, expression, statement }, position) {
  const [array, index] = ['array', 'index'].map((name) => factory.createIdentifier(`${name}$${position}`));
  const declare = (name, value) => factory.createVariableDeclaration(name, undefined, undefined, value);
  const item = declare(initializer.declarations[0].name, factory.createElementAccessExpression(array, index));
  return factory.createForStatement(
    factory.createVariableDeclarationList(
      [declare(array, expression), declare(index, factory.createNumericLiteral(0))],
      ts.NodeFlags.Let,
    ),
    factory.createLessThan(index, factory.createPropertyAccessExpression(array, 'length')),
    factory.createPostfixIncrement(index),
    factory.createBlock([
      factory.createVariableStatement(undefined, factory.updateVariableDeclarationList(initializer, [item])),
      statement,
    ]),
  );
}

/** `[a, , b]` becomes `{ 0: a, 2: b }`. */
function indexedPattern({ elements }) {
  return factory.createObjectBindingPattern(
    elements.flatMap((element, index) =>
      ts.isOmittedExpression(element)
        ? []
        : factory.createBindingElement(
            undefined,
            factory.createNumericLiteral(index),
            element.name,
            element.initializer,
          ),
    ),
  );
}
