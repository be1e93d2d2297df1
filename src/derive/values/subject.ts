import type { Rules } from '../rules';

/** The column that values are made for. */
export interface Subject {
  table: string;
  name: string;
  /** Its place among the model's attributes, from 0. */
  position: number;
  unique: boolean;
  rules: Rules;
}
