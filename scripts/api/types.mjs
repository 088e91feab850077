// The public types as lines, one for each promise. What is added to a type adds lines, and changes none.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { root } from '../project.mjs';

const { SymbolFlags, ModifierFlags, SignatureKind, TypeFormatFlags } = ts;
const FORMAT = TypeFormatFlags.NoTruncation | TypeFormatFlags.UseAliasDefinedOutsideCurrentScope;
const OPTIONS = {
  strict: true,
  types: ['node'],
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.Node16,
  lib: ['lib.es2023.d.ts', 'lib.esnext.disposable.d.ts'],
};

/** The declaration file of each module that the package exports. */
function entryPoints() {
  const { name, exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const typed = Object.entries(exports).filter(([, { types }]) => types);
  return Object.fromEntries(typed.map(([path, { types }]) => [name + path.slice(1), join(root, types)]));
}

const isOurs = (node) => !node.getSourceFile().fileName.includes('/node_modules/');
const modifiersOf = (node) => (node ? ts.getCombinedModifierFlags(node) : 0);
const generics = (node) => (node?.typeParameters ? `<${node.typeParameters.map((p) => p.getText()).join(', ')}>` : '');

class Describer {
  lines = [];
  /** Weaker promises that follow from `lines`. An earlier release may have made them. */
  implied = [];
  /** For each generic type that is named with no arguments, the type that this gives. */
  defaults = new Map();
  /** Grows while it is walked: a type that is not exported is still a promise once a public member names it. */
  symbols = new Set();
  /** Those that are there at run time. */
  values = new Set();

  constructor(checker) {
    this.checker = checker;
  }

  text(type, flags = 0) {
    return this.checker.typeToString(type, undefined, FORMAT | flags);
  }

  include(symbol) {
    const target = symbol.flags & SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol;
    if (!(target.flags & SymbolFlags.TypeParameter) && target.declarations?.every(isOurs)) this.symbols.add(target);
    return target;
  }

  includeMentioned(node) {
    if (ts.isTypeReferenceNode(node)) {
      const symbol = this.include(this.checker.getSymbolAtLocation(node.typeName));
      const usesDefaults = !node.typeArguments && this.symbols.has(symbol) && generics(symbol.declarations[0]);
      if (usesDefaults && symbol.flags & SymbolFlags.Class)
        this.defaults.set(symbol, this.checker.getTypeFromTypeNode(node));
    }
    ts.forEachChild(node, (child) => this.includeMentioned(child));
  }

  /** A line for each number of arguments that is allowed. */
  signatures(label, type, kind = SignatureKind.Call) {
    for (const signature of this.checker.getSignaturesOfType(type, kind)) {
      const { declaration, parameters, minArgumentCount } = signature;
      if (modifiersOf(declaration) & ModifierFlags.Private) continue;
      if (declaration) this.includeMentioned(declaration);
      const words = parameters.map(
        (p) => (p.valueDeclaration?.dotDotDotToken ? '...' : '') + this.text(this.checker.getTypeOfSymbol(p)),
      );
      const start = `${modifiersOf(declaration) & ModifierFlags.Protected ? 'protected ' : ''}${label}`;
      const result = this.text(signature.getReturnType());
      for (let count = minArgumentCount; count <= words.length; count++) {
        this.lines.push(`${start}${generics(declaration)}(${words.slice(0, count).join(', ')}): ${result}`);
      }
      const line = (some, other) => `${start}${generics(declaration)}(${some.join(', ')}): ${other}`;
      const lastTypes = parameters.slice(-1).flatMap((p) => this.acceptedBy(this.checker.getTypeOfSymbol(p)));
      const results = ['void', ...this.ownBases(signature.getReturnType()).map((base) => this.text(base))];
      this.implied.push(...lastTypes.map((last) => line([...words.slice(0, -1), last], result)));
      this.implied.push(...results.map((other) => line(words, other)));
    }
  }

  ownBases(type) {
    return type.isClassOrInterface() ? type.getBaseTypes() : [];
  }

  /** Narrower types whose values a parameter takes too. */
  acceptedBy(type) {
    const plain = type.getNonNullableType();
    const candidates = plain.isUnion() ? plain.types : this.ownBases(plain);
    const accepted = candidates.filter((one) => this.checker.isTypeAssignableTo(one, plain));
    return accepted.map((one) => this.text(one) + (plain === type ? '' : ' | undefined'));
  }

  /** A class that has become generic keeps its promises if it makes them with its default arguments. */
  implyDefaults() {
    for (const [{ name, declarations }, type] of this.defaults) {
      const instance = new Describer(this.checker);
      instance.members(name, type);
      const parameters = declarations[0].typeParameters.map((parameter) => parameter.name.text).join(', ');
      const plain = (line) =>
        line.replaceAll(this.text(type), name).replace(`(): ${name}<${parameters}>`, `(): ${name}`);
      const constructors = this.lines.filter((line) => line.startsWith(`${name} (new)`));
      const users = this.lines.filter((line) => line.includes(this.text(type)));
      this.implied.push(...[...instance.lines, ...constructors, ...users].map(plain));
    }
  }

  members(owner, type) {
    for (const member of this.checker.getPropertiesOfType(type)) {
      const [declaration] = member.declarations ?? [];
      const modifiers = modifiersOf(declaration);
      const isHidden = modifiers & ModifierFlags.Private || /^(#|prototype$)/.test(member.name);
      if (isHidden || (declaration && !isOurs(declaration))) continue;
      const name = `${owner}.${this.checker.symbolToString(member)}${member.flags & SymbolFlags.Optional ? '?' : ''}`;
      const label = modifiers & ModifierFlags.Protected ? `${name} (protected)` : name;
      const memberType = this.checker.getTypeOfSymbol(member);
      if (member.flags & SymbolFlags.Method) this.signatures(label, memberType);
      else if (this.text(memberType).startsWith('{ ')) this.shape(label, memberType.getNonNullableType());
      else this.lines.push(`${label}: ${this.text(memberType)}`);
      const isOnlyGetter = (member.flags & SymbolFlags.Accessor) === SymbolFlags.GetAccessor;
      const isFixed = isOnlyGetter || modifiers & ModifierFlags.Readonly || member.flags & SymbolFlags.Method;
      if (!isFixed && type.symbol?.flags & SymbolFlags.Class) this.lines.push(`${label} can be set`);
      if (declaration) this.includeMentioned(declaration);
    }
  }

  /** `name`'s members, or where it has none of ours, its text. */
  shape(name, type) {
    const isList = this.checker.isArrayLikeType(type);
    const isObject = type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection) && !isList;
    const countBefore = this.lines.length;
    if (isObject) {
      this.members(name, type);
      this.signatures(name, type);
      for (const { keyType, type: value } of this.checker.getIndexInfosOfType(type)) {
        this.lines.push(`${name}[${this.text(keyType)}]: ${this.text(value)}`);
      }
    }
    if (this.lines.length > countBefore) return;
    const tuple = this.checker.isTupleType(type) && type.target.readonly && this.checker.getTypeArguments(type);
    if (tuple && tuple.every((item) => item.isLiteral())) {
      for (const item of tuple) this.lines.push(`${name} holds ${this.text(item)}`);
    } else if (type.isUnion()) {
      for (const choice of type.types) this.lines.push(`${name} may be ${this.text(choice)}`);
    } else this.lines.push(`${name} is ${this.text(type, TypeFormatFlags.InTypeAlias)}`);
  }

  /** Such as Error or Iterable, whose members belong to others. */
  bases(name, type) {
    for (const base of (type.target ?? type).isClassOrInterface() ? (type.target ?? type).getBaseTypes() : []) {
      if (this.symbols.has(base.symbol) || !base.symbol?.declarations.some(isOurs)) {
        this.lines.push(`${name} extends ${this.text(base)}`);
      }
      this.bases(name, base);
    }
  }

  describe(symbol) {
    const { name, flags, declarations } = symbol;
    if (flags & SymbolFlags.Type) {
      const type = this.checker.getDeclaredTypeOfSymbol(symbol);
      if (generics(declarations[0])) this.lines.push(`${name} takes ${generics(declarations[0])}`);
      this.shape(name, type);
      this.bases(name, type);
    }
    const isValue = this.values.has(symbol);
    if (isValue && flags & SymbolFlags.Class) {
      this.members(`${name} (static)`, this.checker.getTypeOfSymbol(symbol));
      const isAbstract = modifiersOf(declarations[0]) & ModifierFlags.Abstract;
      if (!isAbstract) this.signatures(`${name} (new)`, this.checker.getTypeOfSymbol(symbol), SignatureKind.Construct);
    } else if (isValue) this.shape(name, this.checker.getTypeOfSymbol(symbol));
    if (flags & (SymbolFlags.TypeAlias | SymbolFlags.Variable)) this.includeMentioned(declarations[0]);
  }
}

/** The lines for `modules`, given as `{ name: declarationFile }`. Their property `implied` has those that follow from them. */
export function typeLines(modules = entryPoints(), options = {}) {
  const program = ts.createProgram(Object.values(modules), { ...OPTIONS, ...options });
  const checker = program.getTypeChecker();
  const describer = new Describer(checker);
  for (const [name, path] of Object.entries(modules)) {
    const module = checker.getSymbolAtLocation(program.getSourceFile(path));
    for (const symbol of checker.getExportsOfModule(module)) {
      describer.include(symbol);
      describer.lines.push(`${name} exports ${symbol.name}`);
    }
    for (const value of checker.getPropertiesOfType(checker.getTypeOfSymbol(module))) {
      if (checker.getTypeOnlyAliasDeclaration(value)) continue;
      describer.values.add(describer.include(value));
      describer.lines.push(`${name} exports the value ${value.name}`);
    }
  }
  for (const symbol of describer.symbols) describer.describe(symbol);
  describer.implyDefaults();
  return Object.assign(describer.lines, { implied: describer.implied });
}
