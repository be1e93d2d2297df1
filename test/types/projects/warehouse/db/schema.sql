CREATE TABLE customers (
  id INTEGER PRIMARY KEY,
  name TEXT NOT NULL,
  nick_name TEXT,
  tier TEXT NOT NULL DEFAULT 'basic' CHECK (tier IN ('basic', 'gold', 'it''s "odd"')),
  joined_at DATETIME NOT NULL DEFAULT CURRENT_TIMESTAMP
);
CREATE TABLE couriers (id INTEGER PRIMARY KEY, name TEXT NOT NULL);
CREATE TABLE orders (
  id INTEGER PRIMARY KEY,
  customer_id INTEGER NOT NULL REFERENCES customers,
  courier_id INTEGER REFERENCES couriers
);
CREATE TABLE order_items (
  id INTEGER PRIMARY KEY,
  order_id INTEGER NOT NULL REFERENCES orders ON DELETE CASCADE,
  quantity INTEGER NOT NULL CONSTRAINT positive CHECK (quantity > 0),
  price REAL NOT NULL,
  total REAL GENERATED ALWAYS AS (quantity * price)
);
CREATE TABLE tags (id INTEGER PRIMARY KEY, label TEXT NOT NULL);
CREATE TABLE order_tags (
  order_id INTEGER NOT NULL REFERENCES orders,
  tag_id INTEGER NOT NULL REFERENCES tags,
  PRIMARY KEY (order_id, tag_id)
);
CREATE TABLE "Odd Things" ("it's ""here""" TEXT NOT NULL, "2nd" INTEGER);
CREATE VIEW big_orders AS SELECT * FROM orders;
