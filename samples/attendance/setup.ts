import { type Database, TRUSTED, type User } from 'ridgekit';
import { newSecret, sameSecret } from './secrets.js';

/** The first administrator is whoever can read the code on this program's console. The code is kept nowhere else. */
export class Setup {
  readonly #db: Database;
  #code: string | undefined;

  private constructor(db: Database, code: string | undefined) {
    this.#db = db;
    this.#code = code;
  }

  static async open(db: Database): Promise<Setup> {
    return new Setup(db, (await hasAdministrator(db)) ? undefined : newSecret());
  }

  get code(): string | undefined {
    return this.#code;
  }

  async isNeeded(): Promise<boolean> {
    // The command line, or another host on the same database, may have added one.
    if (this.#code && (await hasAdministrator(this.#db))) this.#code = undefined;
    return this.#code !== undefined;
  }

  /** Calls must not overlap. */
  async claim(code: string, name: string, password: string): Promise<User | undefined> {
    if (!(await this.isNeeded()) || !this.#code || !sameSecret(code, this.#code)) return undefined;
    const user = await this.#db.addUser(TRUSTED, { name, password, role: 'administrator' });
    this.#code = undefined;
    return user;
  }
}

const hasAdministrator = async (db: Database) => (await db.listUsers()).some(({ role }) => role === 'administrator');
