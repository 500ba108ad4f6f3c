// A correct solution to the Scheme-- assignment, in the manner of its starter code: programs and
// values are both `Any`, and whatever the handout leaves open fails as it happens to.
package lisp

class SyntaxError(message: String) extends Exception(message)
class UndefinedSymbol(message: String) extends Exception(message)
class FunArityMismatch(message: String) extends Exception(message)
class AppError(message: String) extends Exception(message)
class ClassArityMismatch(message: String) extends Exception(message)
class FieldError(message: String) extends Exception(message)
class SelError(message: String) extends Exception(message)
class MatchError(message: String) extends Exception(message)

object Lisp {
  type Env = Map[String, () => Any]

  case class BuiltIn(run: PartialFunction[List[Any], Any])
  case class Closure(parameters: List[String], body: Any, env: Env)
  case class Class(name: String, fields: List[String])
  case class Instance(of: Class, fields: List[() => Any])

  def evaluate(text: String): Any = eval(read("[()]|[^()\\s]+".r.findAllIn(text).buffered), globals)

  private def read(tokens: BufferedIterator[String]): Any = tokens.next() match {
    case "(" =>
      val items = List.newBuilder[Any]
      while (tokens.head != ")") items += read(tokens)
      tokens.next()
      items.result()
    case ")"                         => sys.error("unmatched parenthesis")
    case token if token.head.isDigit => token.toInt
    case token if token.head == '"'  => token.drop(1).dropRight(1)
    case token                       => Symbol(token)
  }

  private val globals: Env = Map[String, Any](
    "+" -> BuiltIn {
      case List(a: Int, b: Int)       => a + b
      case List(a: String, b: String) => a + b
    },
    "-" -> BuiltIn { case List(a: Int, b: Int) => a - b },
    "*" -> BuiltIn { case List(a: Int, b: Int) => a * b },
    "/" -> BuiltIn { case List(a: Int, b: Int) => a / b },
    "=" -> BuiltIn { case List(a, b) => if (a == b) 1 else 0 },
    "nil" -> Nil,
    "cons" -> BuiltIn { case List(head, tail) => head :: asList(tail) },
    "car" -> BuiltIn { case List(head :: _) => head },
    "cdr" -> BuiltIn { case List(_ :: tail) => tail },
    "null?" -> BuiltIn { case operands => if (operands == List(Nil)) 1 else 0 }
  ).map { case (name, value) => name -> (() => value) }

  private def asList(data: Any): List[Any] = data match {
    case items: List[_] => items
    case _              => throw new SyntaxError("malformed list: " + data)
  }

  private def name(data: Any, hasItsCase: Char => Boolean): String = data match {
    case Symbol(name) if hasItsCase(name.head) => name
    case _                                     => throw new SyntaxError("bad name: " + data)
  }

  private def variable(data: Any) = name(data, _.isLower)

  private def suspend(expr: Any, env: Env): () => Any = {
    lazy val value = eval(expr, env)
    () => value
  }

  private def define(name: String, expr: Any, env: Env): Env =
    env.updated(name, () => eval(expr, define(name, expr, env)))

  private def lookUp(name: String, env: Env): Any =
    env.getOrElse(name, throw new UndefinedSymbol("undefined: " + name))()

  private def classOf(name: String, arity: Int, env: Env): Class = lookUp(name, env) match {
    case found: Class if found.fields.length == arity => found
    case _ => throw new ClassArityMismatch("wrong arity for class " + name)
  }

  private def eval(expr: Any, env: Env): Any = expr match {
    case _: Int | _: String => expr
    case Symbol(name)       => lookUp(name, env)
    case List(Symbol("val"), x, value, rest) =>
      eval(rest, env.updated(variable(x), suspend(value, env)))
    case List(Symbol("def"), x, value, rest) => eval(rest, define(variable(x), value, env))
    case List(Symbol("if"), test, yes, no)   => eval(if (eval(test, env) != 0) yes else no, env)
    case List(Symbol("quote"), data)         => data
    case List(Symbol("lambda"), names, body) => Closure(asList(names).map(variable), body, env)
    case List(Symbol("class"), header :: fields, rest) =>
      val declared = Class(name(header, _.isUpper), fields.map(variable))
      eval(rest, env.updated(declared.name, () => declared))
    case List(Symbol("sel"), subject, Symbol(field)) => select(eval(subject, env), field)
    case Symbol("case") :: subject :: branches       => open(subject, branches, env)
    case Symbol(name) :: arguments if name.head.isUpper =>
      Instance(classOf(name, arguments.length, env), arguments.map(suspend(_, env)))
    case callee :: arguments => call(eval(callee, env), arguments, env)
  }

  private def call(callee: Any, arguments: List[Any], env: Env): Any = callee match {
    case Closure(parameters, body, home) =>
      if (parameters.length != arguments.length) throw new FunArityMismatch("wrong count")
      eval(body, home ++ parameters.zip(arguments.map(suspend(_, env))))
    case BuiltIn(run) => run(arguments.map(eval(_, env)))
    case _            => throw new AppError("application of a non-function: " + callee)
  }

  private def select(value: Any, field: String): Any = value match {
    case Instance(of, fields) if of.fields.contains(field) => fields(of.fields.indexOf(field))()
    case Instance(of, _) => throw new FieldError("class " + of.name + " has no field " + field)
    case _               => throw new SelError("selection from a non-object: " + value)
  }

  private def open(subject: Any, branches: List[Any], env: Env): Any = {
    def first(value: Any, branches: List[Any]): Any = (value, branches) match {
      case (_: Instance, List(x: Symbol, body) :: _) =>
        eval(body, env.updated(variable(x), () => value))
      case (Instance(of, fields), List(header :: names, body) :: later) =>
        if (classOf(name(header, _.isUpper), names.length, env).name != of.name) first(value, later)
        else eval(body, env ++ names.map(variable).zip(fields))
      case (_: Instance, branch :: _) => throw new SyntaxError("invalid case branch: " + branch)
      case _                          => throw new MatchError("match error on: " + subject)
    }
    first(eval(subject, env), branches)
  }
}
