-- A correct solution to the Orange assignment. It counts a call's arguments after it has evaluated
-- them, as the handout allows.
module Orange (Expr (..), Value (..), run) where

import Data.List (nub)
import qualified Data.Map as Map

type Env = Map.Map String Value

data Value = T | F | Num Int | Empty | Pair Value Value | Closure [String] Env Expr | Error String
  deriving (Eq, Show)

data Expr
  = Literal Value
  | Plus Expr Expr
  | Times Expr Expr
  | Equal Expr Expr
  | Cons Expr Expr
  | First Expr
  | Rest Expr
  | Var String
  | If Expr Expr Expr
  | Lambda [String] Expr
  | App Expr [Expr]
  deriving (Eq, Show)

run :: Expr -> Value
run = either Error id . eval Map.empty

eval :: Env -> Expr -> Either String Value
eval env expr = case expr of
  Literal value -> if isData value then Right value else Left "Literal"
  Plus a b -> arithmetic "Plus" (+) =<< mapM here [a, b]
  Times a b -> arithmetic "Times" (*) =<< mapM here [a, b]
  Equal a b -> (\x y -> if x == y then T else F) <$> here a <*> here b
  Cons a b -> Pair <$> here a <*> here b
  First pair -> part "First" const =<< here pair
  Rest pair -> part "Rest" (const id) =<< here pair
  Var name -> maybe (Left "Var") Right (Map.lookup name env)
  If test yes no -> here test >>= \value -> here (if value == F then no else yes)
  Lambda names body -> if nub names == names then Right (Closure names env body) else Left "Lambda"
  App callee arguments -> here callee >>= \function -> case function of
    Closure names home body -> do
      values <- mapM here arguments
      if length values == length names
        then eval (Map.fromList (zip names values) <> home) body
        else Left "App"
    _ -> Left "App"
  where
    here = eval env
    arithmetic _ operation [Num a, Num b] = Right (Num (operation a b))
    arithmetic name _ _ = Left name
    part _ choose (Pair a b) = Right (choose a b)
    part name _ _ = Left name

isData :: Value -> Bool
isData (Pair a b) = isData a && isData b
isData (Closure {}) = False
isData (Error _) = False
isData _ = True
