import { defineFactory, many } from 'factory-jest';
import { Order } from './shop.entity';

defineFactory('order', {
  model: Order,
  derive: true,
  traits: { labelled: { labels: many('label', 2) } },
});
