import type { Profile } from './profile';

export interface Column {
  heading: string;
  format(value: number): string;
}

export interface Row {
  name: string;
  file?: string;
  /** Lines of code that belong to the row. */
  code?: string[];
  advice?: string;
  /** One for each column. */
  values: number[];
}

export interface Section {
  /** The list in the JSON that has every row. */
  key: keyof Profile;
  title: string;
  subject: string;
  columns: Column[];
  /** The index of the column that orders the rows. */
  rankedBy: number;
  rows: Row[];
}
