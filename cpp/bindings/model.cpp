#include "material/model.hpp"

#include "bindings.hpp"
#include "material/choose_rule.hpp"
#include "material/stored_state.hpp"

namespace backstress::bindings::for_model {
namespace {

// `constants` has the modulus, recall and saturation, and the rule's own constants, by name. Each
// is an array with a value for every backstress.
void set_backstresses(Model& model, const std::string& rule_name, const py::dict& constants) {
  const RuleInfo* rule = find_rule(rule_name);
  require(rule != nullptr, "the core has no kinematic rule of this name");
  const py::ssize_t count = py::cast<Array>(constants["modulus"]).size();
  require(count <= max_backstresses, "there are at most 64 backstresses");
  model.rule = rule->code;
  model.backstress_count = static_cast<int>(count);
  std::fill_n(model.backstresses, count, Backstress{});

  std::size_t taken = 0;
  const auto take = [&](const char* name, const auto& place_in) {
    const auto values = py::cast<Array>(constants[name]);
    require(values.size() == count, "each constant needs a value for every backstress");
    for (int i = 0; i < count; ++i) place_in(model.backstresses[i]) = values.data()[i];
    ++taken;
  };
  take("modulus", [](Backstress& term) -> double& { return term.modulus; });
  take("recall", [](Backstress& term) -> double& { return term.recall; });
  take("saturation", [](Backstress& term) -> double& { return term.saturation; });
  for (int j = 0; j < max_own_constants && rule->constants[j].name != nullptr; ++j) {
    take(rule->constants[j].name, [j](Backstress& term) -> double& { return term.own[j]; });
  }
  require(taken == constants.size(), "the rule does not have all of these constants");
}

template <class... Rules>
py::dict own_constants_by_rule(TypeList<Rules...> /*rules*/) {
  py::dict found;
  for (const RuleInfo& rule : {Rules::info...}) {
    py::list names;
    for (const OwnConstant& constant : rule.constants) {
      if (constant.name != nullptr) names.append(constant.name);
    }
    found[rule.name] = py::tuple(names);
  }
  return found;
}

void set_lag_shares(Model& model, const Array& shares) {
  require(shares.size() == model.backstress_count && shares.size() % 2 == 0,
          "lag shares come in pairs, one share for each backstress");
  model.is_lagging = true;
  for (int i = 0; i < model.backstress_count; ++i)
    model.backstresses[i].lag_share = shares.data()[i];
}

void set_johnson_cook(Model& model, double coefficient, double rate, double exponent) {
  model.johnson_cook = {coefficient, rate, exponent};
}

void bind(py::module_& module) {
  py::enum_<NonproportionalRule>(module, "NonproportionalRule")
      .value("none", NonproportionalRule::none)
      .value("tanaka", NonproportionalRule::tanaka)
      .value("moi", NonproportionalRule::moi)
      .value("constant", NonproportionalRule::constant);
  module.attr("kinematic_rules") = own_constants_by_rule(KinematicRules{});

  py::class_<Model>(module, "Model")
      .def(py::init<>())
      .def_readwrite("young", &Model::young)
      .def_readwrite("poisson", &Model::poisson)
      .def_readwrite("yield_radius", &Model::yield_radius)
      .def_readwrite("stress_bound", &Model::stress_bound)
      .def_readwrite("curve_exponent", &Model::curve_exponent)
      .def_readwrite("initial_ratio", &Model::initial_ratio)
      .def_readwrite("isotropic_rate", &Model::isotropic_rate)
      .def_readwrite("nonproportional_rule", &Model::nonproportional_rule)
      .def_readwrite("alpha", &Model::alpha)
      .def_readwrite("nonproportional_rate", &Model::nonproportional_rate)
      .def_readwrite("tensor_rate", &Model::tensor_rate)
      .def_readwrite("constant_f_np", &Model::constant_f_np)
      .def_readwrite("voce_growth", &Model::voce_growth)
      .def_readwrite("voce_rate", &Model::voce_rate)
      .def_readwrite("voce_drop", &Model::voce_drop)
      .def_readwrite("voce_drop_rate", &Model::voce_drop_rate)
      .def("set_backstresses", set_backstresses)
      .def("set_lag_shares", set_lag_shares)
      .def("set_johnson_cook", set_johnson_cook)
      .def_property_readonly(
          "state_size", [](const Model& model) { return stored::size(model.backstress_count); });

  module.attr("default_tolerance") = default_tolerance;

  py::dict layout;
  layout["stress"] = stored::stress;
  layout["strain"] = stored::strain;
  layout["plastic_strain"] = stored::plastic_strain;
  layout["p"] = stored::p;
  layout["f_np"] = stored::f_np;
  layout["polarization"] = stored::polarization;
  layout["moment"] = stored::moment;
  layout["time"] = stored::time;
  layout["temperature"] = stored::temperature;
  layout["backstresses"] = stored::backstresses;
  module.attr("state_layout") = layout;
}

const Part part(bind);

}  // namespace
}  // namespace backstress::bindings::for_model
