// Written by factory-jest before each run, and by `npx factory-jest types`. Do not edit.
/* eslint-disable */
// @ts-nocheck
import "factory-jest/globals";

declare global {
  namespace FactoryJest {
    interface Factories {
      Address: Factories["address"];
      Customer: Factories["customer"];
      Item: Factories["item"];
      Order: Factories["order"];
      Product: Factories["product"];
      Review: Factories["review"];
      Supplier: Factories["supplier"];
      address: { attributes: "country" | "street"; model: "Address" };
      customer: { attributes: "address" | "email" | "name"; model: "Customer" };
      item: { attributes: "order" | "product" | "quantity"; model: "Item" };
      order: { attributes: "customer" | "status"; model: "Order"; traits: "withItems" };
      product: { attributes: "cents" | "name" | "stock" | "supplier"; model: "Product" };
      review: { attributes: "customer" | "product" | "stars"; model: "Review" };
      supplier: { attributes: "address" | "name"; model: "Supplier" };
    }
    interface Models {
      Address: { columns: { country: string | null; createdAt: Date | null; id: number | null; street: string | null; updatedAt: Date | null }; exported: [typeof import("../src/models.js"), "Address"]; factories: "address"; factory: "address"; javascript: true; table: "Addresses" };
      Customer: { columns: { addressId: number | null; createdAt: Date | null; email: string | null; id: number | null; name: string | null; updatedAt: Date | null }; exported: [typeof import("../src/models.js"), "Customer"]; factories: "customer"; factory: "customer"; javascript: true; keys: "addressId"; one: { address: "Address" }; table: "Customers" };
      Item: { columns: { createdAt: Date | null; id: number | null; orderId: number | null; productId: number | null; quantity: number | null; updatedAt: Date | null }; exported: [typeof import("../src/models.js"), "Item"]; factories: "item"; factory: "item"; javascript: true; keys: "orderId" | "productId"; one: { order: "Order"; product: "Product" }; table: "Items" };
      Order: { columns: { createdAt: Date | null; customerId: number | null; id: number | null; status: "open" | "paid" | "shipped" | null; updatedAt: Date | null }; exported: [typeof import("../src/models.js"), "Order"]; factories: "order"; factory: "order"; javascript: true; keys: "customerId"; many: { items: "Item" }; one: { customer: "Customer" }; table: "Orders"; traits: "open" | "paid" | "shipped" };
      Product: { columns: { cents: number | null; createdAt: Date | null; id: number | null; name: string | null; stock: number | null; supplierId: number | null; updatedAt: Date | null }; exported: [typeof import("../src/models.js"), "Product"]; factories: "product"; factory: "product"; javascript: true; keys: "supplierId"; one: { supplier: "Supplier" }; table: "Products" };
      Review: { columns: { createdAt: Date | null; customerId: number | null; id: number | null; productId: number | null; stars: number | null; updatedAt: Date | null }; exported: [typeof import("../src/models.js"), "Review"]; factories: "review"; factory: "review"; javascript: true; keys: "customerId" | "productId"; one: { customer: "Customer"; product: "Product" }; table: "Reviews" };
      Supplier: { columns: { addressId: number | null; createdAt: Date | null; id: number | null; name: string | null; updatedAt: Date | null }; exported: [typeof import("../src/models.js"), "Supplier"]; factories: "supplier"; factory: "supplier"; javascript: true; keys: "addressId"; one: { address: "Address" }; table: "Suppliers" };
    }
    interface Sequences {
      "customer.email": ["customer", "email"];
    }
  }
}
