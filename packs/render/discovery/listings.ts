import { InputError } from '../../../policies/util/input-error';
import { kindOf } from '../fields';
import { readRecipe, type Recipe } from '../kustomize/recipe';
import { isInline, referencesIn } from '../kustomize/references';
import { isRemote } from '../remote/addresses';
import { Rendering } from '../rendering';
import { entryAt, type Tree } from '../tree';

interface Listing {
  readonly isComponent: boolean;
  readonly files: readonly string[];
  readonly folders: readonly string[];
}

/** What kustomizations list, without a build. What is wrong with one is left for its build to say. */
export class Listings {
  private readonly listings = new Map<string, Listing>();

  /** For each file, the kustomizations that take it in at any depth. */
  private readonly listers = new Map<string, string[]>();

  constructor(
    private readonly tree: Tree,
    /** The folders, each with its kustomization. */
    private readonly kustomizations: ReadonlyMap<string, string>,
  ) {
    for (const [folder, own] of kustomizations)
      for (const file of this.filesOf(folder)) this.listers.set(file, [...(this.listers.get(file) ?? []), own]);
  }

  isListed(file: string): boolean {
    return this.listers.has(file);
  }

  /** Of kustomizations that list each other each is a root, so that Kustomize can name the cycle. */
  isRoot(folder: string): boolean {
    const files = this.filesOf(folder);
    return (this.listers.get(this.kustomizations.get(folder) ?? '') ?? []).every((lister) => files.has(lister));
  }

  isComponent(folder: string): boolean {
    return this.of(folder).isComponent;
  }

  /** Its own file, and all that it lists at any depth. */
  filesOf(folder: string): Set<string> {
    const folders = new Set([folder]);
    for (const each of folders) for (const inner of this.of(each).folders) folders.add(inner);
    return new Set([...folders].flatMap((each) => this.of(each).files));
  }

  private of(folder: string): Listing {
    const listing = this.listings.get(folder) ?? this.read(folder);
    this.listings.set(folder, listing);
    return listing;
  }

  private read(folder: string): Listing {
    const own = new Rendering();
    const recipe: Recipe | undefined = unlessFaulty(() => readRecipe(this.tree, folder, own));
    const paths = referencesIn(recipe?.value)
      .filter((reference) => !isRemote(reference.target) && !isInline(reference))
      .flatMap(({ target }) => unlessFaulty(() => this.tree.resolve(folder, target)) ?? []);
    const folders = paths.filter((path) => entryAt(path) === 'folder');
    const files = [...own.uses, ...paths.filter((path) => !folders.includes(path))];
    return { isComponent: kindOf(recipe?.value) === 'Component', files, folders };
  }
}

function unlessFaulty<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
