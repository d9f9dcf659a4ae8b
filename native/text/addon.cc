// Lays out and draws text with Pango, and the boxes behind it with cairo.
#include <napi.h>
#include <pango/pangocairo.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <string>

#include "common/mapped-memory.h"

namespace mullion {
namespace {

template <typename T>
using Owned = std::unique_ptr<T, void (*)(T*)>;
template <typename T>
using OwnedObject = std::unique_ptr<T, decltype(&g_object_unref)>;

double NumberAt(Napi::Object object, const char* name) { return object.Get(name).As<Napi::Number>(); }

OwnedObject<PangoLayout> LayOut(Napi::Object run) {
  const OwnedObject<PangoContext> context(pango_font_map_create_context(pango_cairo_font_map_get_default()),
                                          g_object_unref);
  // Subpixel antialiasing would show as coloured fringes once the text is blended.
  const Owned<cairo_font_options_t> options(cairo_font_options_create(), cairo_font_options_destroy);
  cairo_font_options_set_antialias(options.get(), CAIRO_ANTIALIAS_GRAY);
  pango_cairo_context_set_font_options(context.get(), options.get());

  const Owned<PangoFontDescription> font(pango_font_description_new(), pango_font_description_free);
  pango_font_description_set_family(font.get(), run.Get("font").As<Napi::String>().Utf8Value().c_str());
  pango_font_description_set_absolute_size(font.get(), NumberAt(run, "size") * PANGO_SCALE);
  pango_font_description_set_weight(font.get(),
                                    run.Get("bold").ToBoolean() ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL);

  OwnedObject<PangoLayout> layout(pango_layout_new(context.get()), g_object_unref);
  pango_layout_set_font_description(layout.get(), font.get());
  pango_layout_set_text(layout.get(), run.Get("text").As<Napi::String>().Utf8Value().c_str(), -1);
  if (run.Get("maxWidth").IsNumber()) {
    pango_layout_set_width(layout.get(), pango_units_from_double(NumberAt(run, "maxWidth")));
    pango_layout_set_wrap(layout.get(), PANGO_WRAP_WORD_CHAR);
    if (!run.Get("wrap").ToBoolean()) pango_layout_set_ellipsize(layout.get(), PANGO_ELLIPSIZE_END);
  }
  return layout;
}

PangoRectangle Extents(PangoLayout* layout) {
  PangoRectangle logical;
  pango_layout_get_pixel_extents(layout, nullptr, &logical);
  return logical;
}

Napi::Value Measure(const Napi::CallbackInfo& info) {
  const PangoRectangle extents = Extents(LayOut(info[0].As<Napi::Object>()).get());
  auto size = Napi::Object::New(info.Env());
  size.Set("width", extents.width);
  size.Set("height", extents.height);
  return size;
}

// A context that draws on the target's memory in the pen's colour.
Owned<cairo_t> OpenTarget(Napi::Object target, Napi::Object pen) {
  const double offset = NumberAt(target, "offset"), stride = NumberAt(target, "stride");
  const double width = NumberAt(target, "width"), height = NumberAt(target, "height");
  const MappedMemory& memory = UnwrapMapping(target.Get("memory"));
  if (!(memory.writable && offset >= 0 && width >= 0 && height >= 0 && width * 4 <= stride &&
        offset + stride * height <= memory.size)) {
    throw Napi::RangeError::New(target.Env(), "the target must lie in a writable Mapping");
  }

  const Owned<cairo_surface_t> surface(
      cairo_image_surface_create_for_data(memory.data + static_cast<size_t>(offset), CAIRO_FORMAT_ARGB32,
                                          width, height, stride),
      cairo_surface_destroy);
  Owned<cairo_t> cairo(cairo_create(surface.get()), cairo_destroy);
  cairo_set_source_rgba(cairo.get(), NumberAt(pen, "red"), NumberAt(pen, "green"), NumberAt(pen, "blue"),
                        NumberAt(pen, "alpha"));
  return cairo;
}

void Draw(const Napi::CallbackInfo& info) {
  const auto pen = info[2].As<Napi::Object>();
  const auto layout = LayOut(info[0].As<Napi::Object>());
  const auto cairo = OpenTarget(info[1].As<Napi::Object>(), pen);
  // Right-to-left text does not start at the layout's origin.
  cairo_move_to(cairo.get(), NumberAt(pen, "x") - Extents(layout.get()).x, NumberAt(pen, "y"));
  pango_cairo_show_layout(cairo.get(), layout.get());
}

void Fill(const Napi::CallbackInfo& info) {
  const auto box = info[0].As<Napi::Object>(), pen = info[2].As<Napi::Object>();
  const double width = NumberAt(box, "width"), height = NumberAt(box, "height");
  const double radius = std::min({NumberAt(box, "radius"), width / 2, height / 2});
  const auto cairo = OpenTarget(info[1].As<Napi::Object>(), pen);
  cairo_translate(cairo.get(), NumberAt(pen, "x"), NumberAt(pen, "y"));
  cairo_arc(cairo.get(), width - radius, height - radius, radius, 0, M_PI_2);
  cairo_arc(cairo.get(), radius, height - radius, radius, M_PI_2, M_PI);
  cairo_arc(cairo.get(), radius, radius, radius, M_PI, M_PI + M_PI_2);
  cairo_arc(cairo.get(), width - radius, radius, radius, -M_PI_2, 0);
  cairo_fill(cairo.get());
}

}  // namespace
}  // namespace mullion

static Napi::Object Init(Napi::Env env, Napi::Object exports) {
  exports["measure"] = Napi::Function::New<mullion::Measure>(env);
  exports["draw"] = Napi::Function::New<mullion::Draw>(env);
  exports["fill"] = Napi::Function::New<mullion::Fill>(env);
  return exports;
}

NODE_API_MODULE(text, Init)
