import type { Family } from '../series';

/** GeoJSON of the given shape, somewhere that is a valid latitude and longitude in either order. */
export function geometries(shape: string): Family {
  return {
    at(index) {
      const [x, y] = [(index % 8000) / 100, (Math.floor(index / 8000) % 8000) / 100];
      const point = [x, y];
      const line = [point, [x + 1, y]];
      const polygon = [[...line, [x + 1, y + 1], point]];
      const coordinates = {
        Point: point,
        LineString: line,
        Polygon: polygon,
        MultiPoint: [point],
        MultiLineString: [line],
        MultiPolygon: [polygon],
      };
      const single = { type: 'Point', coordinates: point };
      if (shape === 'GEOMETRYCOLLECTION')
        return { type: 'GeometryCollection', geometries: [single] };
      const found = Object.entries(coordinates).find(([type]) => type.toUpperCase() === shape);
      return found ? { type: found[0], coordinates: found[1] } : single;
    },
  };
}
